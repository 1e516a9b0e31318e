package dev.lowtide.queue.aqm;

import dev.lowtide.param.Amount;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;

/** Values as tc writes them: a time without a unit is in microseconds. A small one is more likely a slip, and is refused. */
public final class TcKinds {
    /** A time, a size or a number of packets. */
    public static final Kind<Amount> THRESHOLD = inMicroseconds(Kinds.AMOUNT);

    static final Kind<Long> LIMIT = Kinds.packets(1, 10_000_000);

    private TcKinds() {}

    public static Kind<Long> time(String min, String max) {
        return inMicroseconds(Kinds.time(min, max));
    }

    private static <T> Kind<T> inMicroseconds(Kind<T> kind) {
        return new Kind<>(
                kind.label(),
                text -> {
                    String number = text.strip();
                    if (number.matches("0*[1-9]\\d{0,2}")) {
                        throw new BadInputException("'" + number + "' has no unit; write " + number + "ms, or " + number
                                + "us, which is what tc would read");
                    }
                    return kind.parse(number.matches("\\d+") ? number + "us" : number);
                },
                kind::format);
    }
}
