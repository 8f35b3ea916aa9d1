import java.io.StringReader;
import java.io.StringWriter;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamReader;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.SchemaFactory;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;

/** Parsers, paths, schemas, and a style sheet, which the library compiles to old bytecode in a module of its own. */
public class Xml {
    static final String TEXT = "<shop><item price='3'>tea &amp; jam</item><item price='12'>bread</item></shop>";
    static final String SHEET = """
            <stylesheet version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'>
              <output method='text'/>
              <template match='/'>
                <for-each select='//item[@price > 1]'><sort select='.'/><number/>: <value-of select='.'/>; </for-each>
              </template>
            </stylesheet>""";
    static final String SCHEMA =
            "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='n' type='byte'/></schema>";

    public static void main(String[] args) throws Exception {
        Document document = DocumentBuilderFactory.newInstance().newDocumentBuilder()
                .parse(new InputSource(new StringReader(TEXT)));
        Show.values("path", XPathFactory.newInstance().newXPath().evaluate("sum(//@price)", document));
        StringWriter styled = new StringWriter();
        TransformerFactory.newInstance().newTransformer(source(SHEET))
                .transform(new DOMSource(document), new StreamResult(styled));
        Show.values("styled", styled);
        XMLStreamReader events = XMLInputFactory.newInstance().createXMLStreamReader(new StringReader(TEXT));
        while (events.hasNext()) {
            Show.values("event", events.next(), events.hasText() ? events.getText() : "");
        }
        Show.message("invalid", () -> SchemaFactory.newInstance(XMLConstants.W3C_XML_SCHEMA_NS_URI)
                .newSchema(source(SCHEMA)).newValidator().validate(source("<n>300</n>")));
    }

    static StreamSource source(String text) {
        return new StreamSource(new StringReader(text));
    }
}
