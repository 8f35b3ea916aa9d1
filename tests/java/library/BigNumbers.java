import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;

/** The classes of java.math, with numbers large enough to extend their tables of powers. */
public class BigNumbers {
    static final BigDecimal RATE = new BigDecimal("1.0625");

    public static void main(String[] args) {
        BigInteger large = BigInteger.valueOf(7).pow(2000);
        Show.values("integers", large.toString().hashCode(), large.toString(7).length(), large.sqrt().bitLength(),
                large.modPow(BigInteger.TEN, new BigInteger("1000000007")));
        Show.values("constants", BigDecimal.TEN, BigDecimal.valueOf(3), RATE, BigDecimal.ZERO.setScale(2));
        Show.values("decimals", BigDecimal.ONE.divide(RATE, 90, RoundingMode.HALF_UP), new BigDecimal(0.1),
                RATE.sqrt(MathContext.DECIMAL128), RATE.pow(40).doubleValue(), String.format("%,.2f", RATE.pow(200)));
    }
}
