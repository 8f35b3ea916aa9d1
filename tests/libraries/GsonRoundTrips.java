import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonParseException;
import com.google.gson.TypeAdapter;
import com.google.gson.annotations.SerializedName;
import com.google.gson.reflect.TypeToken;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Gson reads generic signatures and annotations, sets final fields, and makes objects without constructors. */
public class GsonRoundTrips {
    enum Tide { @SerializedName("ebb") LOW, HIGH }

    record Position(double north, float east) {}

    record Reading<T>(Position takenAt, LocalDate day, List<? extends T> values) {}

    static class Vessel {
        private final long hullNumber;
        transient String mood = "calm";

        Vessel(long hullNumber) {
            this.hullNumber = hullNumber;
        }
    }

    static class Ferry extends Vessel {
        @SerializedName(value = "stops", alternate = "calls")
        Map<Position, EnumSet<Tide>> route = Map.of(new Position(1e-7, -0f), EnumSet.allOf(Tide.class));
        char[][] decks = {{'<', '\u2028'}, {}};
        Ferry tender;

        Ferry(long hullNumber, Ferry tender) {
            super(hullNumber);
            this.tender = tender;
        }
    }

    static class Days extends TypeAdapter<LocalDate> {
        @Override
        public void write(JsonWriter out, LocalDate day) throws IOException {
            out.value(day.toString());
        }

        @Override
        public LocalDate read(JsonReader in) throws IOException {
            return LocalDate.parse(in.nextString());
        }
    }

    private static final Gson GSON = new GsonBuilder()
            .registerTypeAdapter(LocalDate.class, new Days().nullSafe())
            .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_DASHES)
            .enableComplexMapKeySerialization()
            .serializeNulls()
            .create();

    private static <T> T roundTrip(T value, TypeToken<T> type) {
        String json = GSON.toJson(value, type.getType());
        T copy = GSON.fromJson(json, type);
        System.out.println(type + " " + json.hashCode() + " " + json.equals(GSON.toJson(copy, type.getType())));
        System.out.println(json.substring(0, Math.min(json.length(), 400)));
        return copy;
    }

    public static void main(String[] args) {
        System.out.println(roundTrip(new Ferry(Long.MIN_VALUE, new Ferry(2, null)), TypeToken.get(Ferry.class)).mood);

        Random random = new Random(1);
        Map<Integer, Reading<BigDecimal>> log = new TreeMap<>();
        for (int day = 0; day < 1000; day++) {
            Position position = new Position(random.nextDouble(), random.nextFloat());
            var values = Stream.generate(() -> BigDecimal.valueOf(random.nextLong(), 9)).limit(3).toList();
            log.put(day, new Reading<>(position, LocalDate.ofEpochDay(day), values));
        }
        System.out.println(roundTrip(log, new TypeToken<Map<Integer, Reading<BigDecimal>>>() {}).equals(log));

        for (String json : List.of("{\"north\": [1]}", "{\"east\": null}", "{\"north\": 1")) {
            try {
                System.out.println(GSON.fromJson(json, Position.class));
            } catch (JsonParseException e) {
                System.out.println(e);
            }
        }
        try {
            System.out.println(GSON.toJson(Optional.of("closed by its module")));
        } catch (JsonParseException e) {
            System.out.println(e + " " + e.getCause().getClass());
        }
    }
}
