import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;

/** Enums, with their sets, maps and switches. */
public class Enums {
    enum Colour { RED, GREEN, BLUE }

    public static void main(String[] args) {
        Colour parsed = Colour.valueOf(new String("GREEN"));
        Map<Colour, String> names = new EnumMap<>(Colour.class);
        for (Colour colour : EnumSet.complementOf(EnumSet.of(parsed))) {
            names.put(colour, switch (colour) {
                case RED -> "warm " + colour;
                case GREEN, BLUE -> "cold " + colour;
            });
        }
        Show.values("enums", parsed, names, Colour.values(), Colour.class.getEnumConstants());
        Show.message("unknown", () -> Colour.valueOf("GREY"));
    }
}
