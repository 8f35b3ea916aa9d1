import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.FormatStyle;
import java.time.format.TextStyle;
import java.time.temporal.WeekFields;
import java.util.Locale;

/** The classes of java.time, with their zones and formats. */
public class Dates {
    static final DateTimeFormatter LONG = DateTimeFormatter.ofLocalizedDate(FormatStyle.LONG).withLocale(Locale.US);

    public static void main(String[] args) {
        Instant instant = Instant.parse("2031-03-30T00:30:00Z");
        ZonedDateTime paris = instant.atZone(ZoneId.of(new String("Europe/Paris")));
        Show.values("zones", paris, paris.plusHours(1), paris.plusYears(20), ZonedDateTime.parse(paris.toString()));
        Show.values("offsets", OffsetDateTime.parse("2020-01-01T10:00+05:45"), ZoneOffset.ofTotalSeconds(61));
        Show.values("amounts", Duration.parse("PT90M"), Period.between(LocalDate.EPOCH, paris.toLocalDate()));
        DateTimeFormatter words = DateTimeFormatter.ofPattern("EEEE d MMM uuuu h:mm a", new Locale("en", "NZ"));
        String text = words.format(paris);
        Show.values("words", text, LocalDate.parse(text, words), LONG.format(paris),
                DayOfWeek.MONDAY.getDisplayName(TextStyle.FULL, Locale.GERMAN),
                DateTimeFormatter.ofPattern("zzzz B", Locale.US).format(paris));
        Show.values("weeks", paris.get(WeekFields.of(DayOfWeek.TUESDAY, 3).weekOfYear()));
        Show.values("now", LocalDate.now().isAfter(LocalDate.EPOCH));
        Show.values("mail", DateTimeFormatter.RFC_1123_DATE_TIME.format(paris));
    }
}
