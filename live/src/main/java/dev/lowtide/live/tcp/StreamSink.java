package dev.lowtide.live.tcp;

import dev.lowtide.tcp.TcpEndpoint;
import dev.lowtide.tcp.TcpState;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/** Writes a stream on a thread of its own. While a write blocks, data stays with TCP, and so its window shuts. */
final class StreamSink implements AutoCloseable {
    private final BlockingQueue<Chunk> empty = Chunk.supply();
    private final BlockingQueue<Chunk> filled = Chunk.queue();
    private final Thread thread;
    private volatile @Nullable IOException failure;
    private volatile boolean finished;
    private boolean ended;

    /** It runs {@code wake} whenever there is new room, and closes the stream after the last byte. */
    StreamSink(OutputStream out, Runnable wake) {
        thread = Thread.ofPlatform().name("tcp output").daemon().start(() -> write(out, wake));
    }

    private void write(OutputStream out, Runnable wake) {
        try (out) {
            for (Chunk chunk = filled.take(); chunk.end > 0; chunk = filled.take()) {
                out.write(chunk.bytes, 0, chunk.end);
                empty.put(chunk);
                wake.run();
            }
        } catch (IOException e) {
            failure = e;
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
        finished = true;
        wake.run();
    }

    /** Takes what has arrived in order, as far as there is room. What arrived before a reset is still written. */
    void drain(TcpEndpoint endpoint) {
        for (Chunk chunk = empty.peek(); chunk != null && !ended; chunk = empty.peek()) {
            chunk.end = endpoint.read(chunk.bytes, 0, chunk.bytes.length);
            if (chunk.end == 0 && endpoint.state() != TcpState.CLOSED) {
                return;
            }
            ended = chunk.end <= 0;
            filled.add(empty.remove());
        }
    }

    /** Whether all is written, or writing has failed. */
    boolean isFinished() {
        return finished;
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
