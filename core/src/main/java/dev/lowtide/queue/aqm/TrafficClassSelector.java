package dev.lowtide.queue.aqm;

import dev.lowtide.packet.Packet;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kind;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Picks packets by their traffic class: the DSCP in the high six bits, ECN in the low two. A mask of 0 picks all. */
record TrafficClassSelector(int value, int mask) {
    static final TrafficClassSelector ALL = new TrafficClassSelector(0, 0);
    static final Kind<TrafficClassSelector> KIND = new Kind<>(
            "VALUE/MASK",
            TrafficClassSelector::parse,
            selector -> "0x" + Integer.toHexString(selector.value) + "/0x" + Integer.toHexString(selector.mask));

    private static final String NUMBER = "(0[xX]\\p{XDigit}{1,4}|0[0-7]{0,4}|[1-9]\\d{0,3})";
    private static final Pattern FORM = Pattern.compile(NUMBER + "/" + NUMBER);

    boolean matches(Packet packet) {
        return mask == 0 || ((packet.dscp << 2 | packet.ecn.bits()) & mask) == value;
    }

    private static TrafficClassSelector parse(String text) {
        Matcher parts = FORM.matcher(text.strip());
        if (parts.matches()) {
            int value = Integer.decode(parts.group(1));
            int mask = Integer.decode(parts.group(2));
            if (value <= 0xff && mask <= 0xff) {
                return new TrafficClassSelector(value, mask);
            }
        }
        throw new BadInputException(
                "'" + text + "' is not VALUE/MASK with both from 0 to 0xff; 0x1/0x3 selects ECT(1)");
    }
}
