package dev.lowtide.queue.aqm;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import dev.lowtide.param.Kinds;

/** Values as tc writes them. */
final class TcKinds {
    static final Kind<Long> LIMIT = Kinds.packets(1, 10_000_000);

    private TcKinds() {}

    /** A time in which a bare number is microseconds, as in tc. A small one is more likely a slip, and is refused. */
    static Kind<Long> time(String min, String max) {
        Kind<Long> time = Kinds.time(min, max);
        return new Kind<>(
                time.label(),
                text -> {
                    String number = text.strip();
                    if (number.matches("[1-9]\\d{0,2}")) {
                        throw new BadInputException("'" + number + "' has no unit; write " + number + "ms, or " + number
                                + "us, which is what tc would read");
                    }
                    return time.parse(number.matches("\\d+") ? number + "us" : number);
                },
                time::format);
    }
}
