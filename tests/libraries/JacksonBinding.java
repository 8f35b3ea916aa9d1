import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIdentityInfo;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.ObjectIdGenerators;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Date;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/** Jackson binds through annotations and accessors. Its mapper is also a large graph for Java's serialization. */
public class JacksonBinding {
    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
    @JsonSubTypes({@JsonSubTypes.Type(value = Leaf.class, name = "leaf"),
        @JsonSubTypes.Type(value = Branch.class, name = "branch")})
    sealed interface Tree {}

    record Leaf(UUID id, Date seen, double weight) implements Tree {}

    record Branch(List<Tree> children) implements Tree {}

    @JsonIdentityInfo(generator = ObjectIdGenerators.IntSequenceGenerator.class)
    static class Port {
        private final byte[] flag;
        public Port next;

        @JsonCreator
        Port(@JsonProperty("flag") byte[] flag) {
            this.flag = flag;
        }

        public byte[] getFlag() {
            return flag;
        }
    }

    private static Tree grow(int depth, long seed) {
        if (depth == 0) {
            return new Leaf(new UUID(seed, ~seed), new Date(seed * 86_400_123), 1.0 / seed);
        }
        return new Branch(IntStream.range(0, 3).mapToObj(child -> grow(depth - 1, seed * 3 + child)).toList());
    }

    private static ObjectMapper serialized(ObjectMapper mapper) throws IOException, ClassNotFoundException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(mapper);
        }
        return (ObjectMapper) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    }

    public static void main(String[] args) throws IOException, ClassNotFoundException {
        ObjectMapper mapper = serialized(JsonMapper.builder()
                .enable(MapperFeature.SORT_PROPERTIES_ALPHABETICALLY)
                .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
                .build());
        System.out.println(mapper.writerWithDefaultPrettyPrinter().writeValueAsString(grow(1, 1)));

        List<Tree> forest = List.of(grow(6, 1), grow(0, 7));
        TypeReference<List<Tree>> type = new TypeReference<>() {};
        byte[] json = mapper.writerFor(type).writeValueAsBytes(forest);
        System.out.println(json.length + " " + mapper.readValue(json, type).equals(forest));
        System.out.println(mapper.readTree(json).at("/0" + "/children/2".repeat(6)));

        Port home = new Port(new byte[] {1, -2, 3});
        home.next = new Port(new byte[0]);
        home.next.next = home;
        Port copy = mapper.readValue(mapper.writeValueAsString(home), Port.class);
        System.out.println(mapper.writeValueAsString(copy) + " " + (copy.next.next == copy));

        for (String bad : List.of("{\"kind\": \"root\"}", "{\"kind\": \"leaf\", \"weight\": \"heavy\"}", "{]")) {
            try {
                System.out.println(mapper.readValue(bad, Tree.class));
            } catch (JsonProcessingException e) {
                System.out.println(e);
            }
        }
    }
}
