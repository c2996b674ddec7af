package dev.inlay.gateway.fleet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A loopback relay to a port, which can delay all that passes, or swallow it without either end hearing of it. */
final class Cable implements AutoCloseable {
    private record Piece(byte[] bytes, long due) {}

    private final ServerSocket entrance = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final List<Closeable> sockets = new CopyOnWriteArrayList<>();
    private final ByteArrayOutputStream carried = new ByteArrayOutputStream();
    private volatile int port;
    private volatile boolean cut;
    private volatile Duration delay = Duration.ZERO;

    Cable(int firstPort) throws IOException {
        port = firstPort;
        inBackground(() -> {
            while (true) {
                Socket near = entrance.accept();
                Socket far = new Socket(InetAddress.getLoopbackAddress(), port);
                sockets.addAll(List.of(near, far));
                inBackground(() -> carry(near, far));
                inBackground(() -> carry(far, near));
            }
        });
    }

    private static void inBackground(Callable<Void> untilClosed) {
        Thread thread = new Thread(new java.util.concurrent.FutureTask<>(untilClosed));
        thread.setDaemon(true);
        thread.start();
    }

    /** A connection that has lost bytes stays open, and carries no more. */
    private Void carry(Socket from, Socket to) throws IOException {
        BlockingQueue<Piece> underWay = new LinkedBlockingQueue<>();
        inBackground(() -> deliver(underWay, to));
        byte[] buffer = new byte[8192];
        boolean dead = false;
        try {
            for (int count = from.getInputStream().read(buffer);
                    count >= 0;
                    count = from.getInputStream().read(buffer)) {
                dead |= cut;
                if (!dead) {
                    carried.write(buffer, 0, count);
                    underWay.add(new Piece(Arrays.copyOf(buffer, count), System.nanoTime() + delay.toNanos()));
                }
            }
        } finally {
            underWay.add(new Piece(new byte[0], 0));
        }
        return null;
    }

    private static Void deliver(BlockingQueue<Piece> underWay, Socket to) throws IOException, InterruptedException {
        to.setTcpNoDelay(true);
        for (Piece piece = underWay.take(); piece.bytes.length > 0; piece = underWay.take()) {
            TimeUnit.NANOSECONDS.sleep(piece.due - System.nanoTime());
            to.getOutputStream().write(piece.bytes);
        }
        return null;
    }

    String url() {
        return "redis://127.0.0.1:" + entrance.getLocalPort();
    }

    void cut(boolean now) {
        cut = now;
    }

    /** Delays all that passes from now on, in each direction. */
    void delay(Duration eachWay) {
        delay = eachWay;
    }

    /** Leads new connections to another port, as a name does after a failover. The open ones stay where they are. */
    void leadTo(int otherPort) {
        port = otherPort;
    }

    /** The address by which the server knows the n-th connection, from 0. */
    String farAddress(int number) {
        return "127.0.0.1:" + ((Socket) sockets.get(2 * number + 1)).getLocalPort();
    }

    /** Closes the connections that are open. */
    void hangUp() throws IOException {
        for (Closeable socket : sockets) {
            socket.close();
        }
    }

    /** All bytes that have passed, in either direction. */
    String carried() {
        return carried.toString(ISO_8859_1);
    }

    @Override
    public void close() throws IOException {
        entrance.close();
        hangUp();
    }
}
