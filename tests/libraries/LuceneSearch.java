import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;

/** Lucene finds its codecs as services, merges in background threads, and maps and unmaps its files. */
public class LuceneSearch {
    private static final String[] WORDS = ("the reef reefs coral corals lagoon tide tides drifting drifted island"
            + " sailing sailor sails storm storms harbour anchor anchored current deep shallow sand shell").split(" ");
    private static final Analyzer ANALYZER = new EnglishAnalyzer();

    private static void index(Directory directory) throws IOException {
        Random random = new Random(5);
        IndexWriterConfig config = new IndexWriterConfig(ANALYZER)
                .setMaxBufferedDocs(100)
                .setIndexSort(new Sort(new SortField("number", SortField.Type.INT)));
        try (IndexWriter writer = new IndexWriter(directory, config)) {
            for (int number = 0; number < 1500; number++) {
                String text = random.ints(4 + number % 17, 0, WORDS.length)
                        .mapToObj(word -> WORDS[word])
                        .collect(Collectors.joining(" "));
                Document document = new Document();
                document.add(new TextField("text", text, Field.Store.YES));
                document.add(new IntPoint("number", number));
                document.add(new NumericDocValuesField("number", number));
                writer.addDocument(document);
            }
            writer.deleteDocuments(IntPoint.newRangeQuery("number", 200, 349));
            writer.forceMerge(1);
            writer.forceMergeDeletes();
        }
    }

    private static void search(Directory directory) throws IOException, ParseException {
        try (DirectoryReader reader = DirectoryReader.open(directory)) {
            reader.leaves().get(0).reader().checkIntegrity();
            IndexSearcher searcher = new IndexSearcher(reader);
            for (String text : List.of("reefs^2 storm", "+sail -anchor", "\"deep lagoon\"~1", "harbor~1", "/sh.l+/")) {
                Query query = new QueryParser("text", ANALYZER).parse(text);
                System.out.println(query + ": " + searcher.count(query) + " of " + reader.numDocs());
                for (ScoreDoc hit : searcher.search(query, 3).scoreDocs) {
                    System.out.printf("  %d %.4f %s%n", hit.doc, hit.score, searcher.doc(hit.doc).get("text"));
                }
            }
        }
    }

    public static void main(String[] args) throws IOException, ParseException {
        System.out.println("can unmap: " + MMapDirectory.UNMAP_SUPPORTED);
        Path folder = Files.createDirectory(Path.of("index"));
        try (Directory directory = new MMapDirectory(folder)) {
            index(directory);
            search(directory);
        }
        IOUtils.rm(folder);
    }
}
