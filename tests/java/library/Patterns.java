import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Regular expressions that outlive the scope, and ones compiled in it. */
public class Patterns {
    static final Pattern PAIR = Pattern.compile("(?<key>\\w+)=(\\d+)");
    static final Pattern PLAIN = Pattern.compile("b+");
    static final Pattern EMPTY = Pattern.compile("");

    public static void main(String[] args) {
        Matcher matcher = PAIR.matcher("a=1, bc=23");
        while (matcher.find()) {
            Show.values("pair", matcher.group("key"), matcher.group(2));
        }
        Show.values("replace", PAIR.matcher("x=5").replaceAll("$2=${key}"), EMPTY.split("abc"),
                PLAIN.matcher("abbcb").results().map(MatchResult::group).toList());
        Show.thrown("no such group", () -> PLAIN.matcher("b").replaceAll("${none}"));
        Show.values("classes", "Ab1".matches("\\p{Lu}\\p{IsLatin}\\p{Digit}"), "a".matches("(?iU)\\p{InBasicLatin}"),
                "a, b;c".split("[,;]\\s*"), "e\u0301".matches("\\X"), "a".matches("\\p{IsAlphabetic}"));
        Show.thrown("syntax", () -> Pattern.compile("(a"));
    }
}
