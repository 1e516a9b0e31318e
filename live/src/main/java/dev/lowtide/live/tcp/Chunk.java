package dev.lowtide.live.tcp;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Bytes on their way between a stream's thread and the connection's. Whoever took it from a queue owns it. */
final class Chunk {
    private static final int BYTES = 64 * 1024;
    private static final int PER_STREAM = 8;

    final byte[] bytes = new byte[BYTES];
    int start;
    int end;

    /** All the chunks of one stream, which bound what waits outside TCP's own buffer. */
    static BlockingQueue<Chunk> supply() {
        return Stream.generate(Chunk::new).limit(PER_STREAM).collect(Collectors.toCollection(Chunk::queue));
    }

    static BlockingQueue<Chunk> queue() {
        return new ArrayBlockingQueue<>(PER_STREAM);
    }
}
