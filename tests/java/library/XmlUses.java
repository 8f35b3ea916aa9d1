import java.io.*;
import javax.xml.XMLConstants;
import javax.xml.parsers.*;
import javax.xml.stream.*;
import javax.xml.transform.*;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.*;
import javax.xml.validation.*;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.*;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.helpers.DefaultHandler;

/** XML, with factories and a document that are kept. */
public class XmlUses extends Opened {
    static final String TEXT = "<?xml version='1.0' encoding='UTF-8'?><a n='1'><b>x &amp; y</b><b/><!-- c --></a>";
    static final String SCHEMA = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='a'/></schema>";

    final DocumentBuilderFactory builders = DocumentBuilderFactory.newInstance();
    final SAXParserFactory parsers = SAXParserFactory.newInstance();
    final XMLOutputFactory writers = XMLOutputFactory.newInstance();
    final XMLInputFactory readers = XMLInputFactory.newInstance();
    final TransformerFactory transformers = TransformerFactory.newInstance();
    final Document kept = builders.newDocumentBuilder().parse(bytes());

    XmlUses() throws Exception {
    }

    static InputStream bytes() {
        return new ByteArrayInputStream(TEXT.getBytes());
    }

    @Override
    void use() throws Exception {
        Document fresh = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(bytes());
        fresh.getDocumentElement().appendChild(fresh.createElement("c"));
        read(kept);
        read(fresh);
        read(builders.newDocumentBuilder().parse(new InputSource(new StringReader(TEXT))));

        DefaultHandler handler = new DefaultHandler() {
            @Override
            public void startElement(String uri, String local, String name, Attributes attributes) {
                Show.values(name, attributes.getLength());
            }
        };
        parsers.newSAXParser().parse(bytes(), handler);
        Show.message("malformed", () -> parsers.newSAXParser().parse(new ByteArrayInputStream(new byte[1]), handler));

        XMLStreamReader reader = readers.createXMLStreamReader(bytes());
        StringWriter written = new StringWriter();
        XMLStreamWriter writer = writers.createXMLStreamWriter(written);
        reader.nextTag();
        writer.writeEmptyElement(reader.getLocalName());
        writer.writeEndDocument();
        writer.close();
        Show.values("streamed", written);

        SchemaFactory schemas = SchemaFactory.newInstance(XMLConstants.W3C_XML_SCHEMA_NS_URI);
        Validator validator = schemas.newSchema(new StreamSource(new StringReader(SCHEMA))).newValidator();
        Show.message("valid", () -> validator.validate(new StreamSource(bytes())));
    }

    void read(Document document) throws Exception {
        Element root = document.getDocumentElement();
        StringWriter text = new StringWriter();
        Show.values("tree", root.getAttribute("n"), root.getElementsByTagName("b").item(0).getTextContent(),
                root.getChildNodes().getLength(), XPathFactory.newInstance().newXPath().evaluate("/a", document));
        transformers.newTransformer().transform(new DOMSource(document), new StreamResult(text));
        Show.values("printed", text);
    }

    public static void main(String[] args) throws Exception {
        new XmlUses().useTwice();
    }
}
