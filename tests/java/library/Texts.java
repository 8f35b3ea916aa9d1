import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Collator;
import java.text.DateFormat;
import java.text.MessageFormat;
import java.text.Normalizer;
import java.text.NumberFormat;
import java.text.ParseException;
import java.text.SimpleDateFormat;
import java.util.Calendar;
import java.util.Currency;
import java.util.Date;
import java.util.Locale;
import java.util.Scanner;
import java.util.TimeZone;
import java.util.UUID;

/** Formatting and parsing with messages, currencies, calendars and locales that the caller made. */
public class Texts {
    static final NumberFormat KEPT = NumberFormat.getInstance(Locale.US);

    public static void main(String[] args) throws ParseException {
        Show.values("message", new MessageFormat("{0} has {1,number,integer} {1,choice,1#file|1<files}", Locale.US)
                .format(new Object[] {"disk", 1200}));
        Show.values("money", NumberFormat.getCurrencyInstance(Locale.US).format(12.5),
                Currency.getInstance(new String("CHF")).getDisplayName(Locale.UK),
                NumberFormat.getCompactNumberInstance(Locale.US, NumberFormat.Style.SHORT).format(12000));
        TimeZone zone = TimeZone.getTimeZone(new String("America/New_York"));
        SimpleDateFormat dates = new SimpleDateFormat("EEE d MMMM yyyy HH:mm zzz", new Locale("en", "AU"));
        dates.setTimeZone(zone);
        String date = dates.format(new Date(1_600_000_000_000L));
        Show.values("date", date, dates.parse(date).getTime());
        Calendar calendar = Calendar.getInstance(zone, new Locale("nl", "BE"));
        calendar.setTimeInMillis(0);
        Show.values("calendar", calendar.getFirstDayOfWeek(), String.format(Locale.US, "%tB %<tc", calendar));
        Locale tagged = Locale.forLanguageTag("en-GB-u-nu-latn");
        Show.values("tagged", tagged, String.format(tagged, "%,.1f", 1e4), tagged.getDisplayCountry(Locale.US));
        DateFormat standard = DateFormat.getDateInstance(DateFormat.LONG, Locale.US);
        standard.setTimeZone(zone);
        Show.values("standard", standard.format(new Date(0)), KEPT.format(-1234.5), UUID.randomUUID().version(),
                Collator.getInstance(Locale.FRANCE).compare("a", "B"), StandardCharsets.UTF_8.encode("\u00e9").limit());
        Scanner scanner = new Scanner("12 3.5 true rest\nline").useLocale(Locale.US);
        Show.values("scan", scanner.nextInt(), scanner.nextDouble(), scanner.nextBoolean(), scanner.nextLine());
        Show.values("characters", Character.getName('a'), Normalizer.normalize("\u00e9", Normalizer.Form.NFD).length(),
                "abc".getBytes(Charset.forName(new String("KOI8-R"))).length);
    }
}
