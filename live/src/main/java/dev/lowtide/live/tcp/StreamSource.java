package dev.lowtide.live.tcp;

import dev.lowtide.tcp.TcpEndpoint;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/** Reads a stream on a thread of its own, so that a read which blocks holds no packet up. */
final class StreamSource implements AutoCloseable {
    private final BlockingQueue<Chunk> empty = Chunk.supply();
    private final BlockingQueue<Chunk> filled = Chunk.queue();
    private final Thread thread;
    private volatile @Nullable IOException failure;

    /** It runs {@code wake} whenever there is something new. */
    StreamSource(InputStream in, Runnable wake) {
        thread = Thread.ofPlatform().name("tcp input").daemon().start(() -> read(in, wake));
    }

    private void read(InputStream in, Runnable wake) {
        try {
            for (int length = 0; length >= 0; wake.run()) {
                Chunk chunk = empty.take();
                length = in.read(chunk.bytes);
                chunk.start = 0;
                chunk.end = length;
                filled.put(chunk);
            }
        } catch (IOException e) {
            failure = e;
            wake.run();
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    /** Queues what fits, and closes the endpoint's outgoing stream after the last byte. */
    void feed(TcpEndpoint endpoint) {
        for (Chunk chunk = filled.peek(); chunk != null; chunk = filled.peek()) {
            if (chunk.end < 0) {
                endpoint.close();
            } else {
                chunk.start += endpoint.write(chunk.bytes, chunk.start, chunk.end - chunk.start);
                if (chunk.start < chunk.end) {
                    return;
                }
            }
            empty.add(filled.remove());
        }
    }

    @Nullable
    IOException failure() {
        return failure;
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
