/** Table and lookup switches at the ends of the int range, on strings and enums, and labelled jumps. */
public class Switches {
    enum Tide { LOW, RISING, HIGH, FALLING }

    public static void main(String[] args) {
        int min = Integer.MIN_VALUE;
        int max = Integer.MAX_VALUE;
        for (int key : new int[] {min, min + 1, min + 3, -1000, -3, -2, -1, 0, 1, 2, 3, 4, 999, max - 2, max}) {
            Show.values("int", key, dense(key), sparse(key), lowest(key), highest(key), onlyDefault(key));
        }
        for (String key : new String[] {"", "Aa", "BB", "C#", "reef", "Reef"}) {
            Show.values("string", key, named(key));
        }
        for (Tide tide : Tide.values()) {
            Show.values("enum", tide, 100 + switch (tide) {
                case LOW, HIGH -> 0;
                case RISING -> 1;
                case FALLING -> {
                    try {
                        yield 1 / args.length;
                    } catch (ArithmeticException e) {
                        yield -1;
                    }
                }
            });
        }
        try {
            named(null);
        } catch (NullPointerException e) {
            Show.values("null", e.getClass());
        }
        labels();
    }

    @SuppressWarnings("fallthrough")
    static int dense(int key) {
        int sum = 0;
        switch (key) {
            case -2:
                sum += 1;
            case -1:
                sum += 10;
                break;
            default:
                sum += 100;
            case 1:
                sum += 1000;
                break;
            case 2:
            case 3:
                return -key;
        }
        return sum;
    }

    static char sparse(int key) {
        return switch (key) {
            case Integer.MIN_VALUE -> 'a';
            case -1000 -> 'b';
            case 0 -> 'c';
            case 999 -> 'd';
            case Integer.MAX_VALUE -> 'e';
            default -> '-';
        };
    }

    static int lowest(int key) {
        return switch (key) {
            case Integer.MIN_VALUE -> 1;
            case Integer.MIN_VALUE + 1 -> 2;
            case Integer.MIN_VALUE + 2 -> 3;
            default -> 0;
        };
    }

    static int highest(int key) {
        return switch (key) {
            case Integer.MAX_VALUE - 2 -> 1;
            case Integer.MAX_VALUE - 1 -> 2;
            case Integer.MAX_VALUE -> 3;
            default -> 0;
        };
    }

    static int onlyDefault(int key) {
        switch (key) {
            default:
                return 7;
        }
    }

    /** "Aa", "BB" and "C#" have the same hash code. */
    static int named(String key) {
        return switch (key) {
            case "Aa" -> 1;
            case "BB" -> 2;
            case "", "reef" -> 3;
            default -> 0;
        };
    }

    static void labels() {
        StringBuilder path = new StringBuilder();
        rows:
        for (int row = 0; ; row++) {
            int column = 0;
            do {
                switch (row * column) {
                    case 2:
                        continue rows;
                    case 12:
                        break rows;
                    default:
                        path.append(row).append(column).append(' ');
                }
            } while (++column < 4);
        }
        Show.values("labels", path);
    }
}
