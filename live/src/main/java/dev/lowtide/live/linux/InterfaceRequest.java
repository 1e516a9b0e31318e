package dev.lowtide.live.linux;

import dev.lowtide.param.BadInputException;
import java.lang.foreign.*;
import java.nio.charset.StandardCharsets;

/** Linux's struct ifreq: an interface's name, then one value. */
final class InterfaceRequest {
    /** Where the value starts. */
    static final int VALUE = 16;

    private static final int BYTES = 40;

    private InterfaceRequest() {}

    static MemorySegment of(Arena arena, String name) {
        if (name.isEmpty()
                || name.getBytes(StandardCharsets.UTF_8).length >= VALUE
                || name.matches("(?s).*[\\s/:\\x00].*")) {
            throw new BadInputException(
                    "'" + name + "' cannot name an interface. Use 1 to 15 characters, without spaces, '/' or ':'.");
        }
        MemorySegment request = arena.allocate(BYTES, 8);
        request.setString(0, name);
        return request;
    }
}
