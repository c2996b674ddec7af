package dev.inlay.gateway.upstream;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** A DNS server on a loopback port, which gives every name the same IPv4 addresses (RFC 1035). */
final class DnsServer implements AutoCloseable {
    private static final int HEADER_BYTES = 12;
    private static final short TYPE_A = 1;
    private static final short CLASS_IN = 1;
    private static final int AUTHORITATIVE_RESPONSE = 0x8580;
    private static final int SERVFAIL = 2;
    private static final int NXDOMAIN = 3;

    private record Zone(int code, int ttl, List<String> addresses) {}

    private final DatagramSocket socket;
    private final AtomicInteger queries = new AtomicInteger();
    private volatile Zone zone = new Zone(NXDOMAIN, 0, List.of());
    private volatile boolean silent;

    DnsServer() throws IOException {
        socket = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"));
        Thread thread = new Thread(this::serve, "dns");
        thread.setDaemon(true);
        thread.start();
    }

    String address() {
        return "127.0.0.1:" + socket.getLocalPort();
    }

    /** With no address, the name does not exist. */
    void records(int ttlSeconds, String... addresses) {
        zone = new Zone(addresses.length == 0 ? NXDOMAIN : 0, ttlSeconds, List.of(addresses));
    }

    void fail() {
        zone = new Zone(SERVFAIL, 0, List.of());
    }

    void stopResponding() {
        silent = true;
    }

    /** Counts the queries for IPv4 addresses. */
    int queries() {
        return queries.get();
    }

    private void serve() {
        try {
            while (true) {
                DatagramPacket query = new DatagramPacket(new byte[512], 512);
                socket.receive(query);
                ByteBuffer response = respond(ByteBuffer.wrap(query.getData()));
                if (!silent) {
                    socket.send(new DatagramPacket(response.array(), response.position(), query.getSocketAddress()));
                }
            }
        } catch (SocketException closed) {
            // The test has ended.
        } catch (IOException failure) {
            throw new IllegalStateException(failure);
        }
    }

    private ByteBuffer respond(ByteBuffer query) throws IOException {
        int nameEnd = HEADER_BYTES;
        while (query.get(nameEnd) != 0) {
            nameEnd += query.get(nameEnd) + 1;
        }
        Zone now = zone;
        List<String> addresses = List.of();
        if (query.getShort(nameEnd + 1) == TYPE_A) {
            queries.incrementAndGet();
            addresses = now.addresses;
        }
        ByteBuffer response = ByteBuffer.allocate(512)
                .putShort(query.getShort(0))
                .putShort((short) (AUTHORITATIVE_RESPONSE | now.code))
                .putShort((short) 1)
                .putShort((short) addresses.size())
                .putInt(0)
                .put(query.array(), HEADER_BYTES, nameEnd + 5 - HEADER_BYTES);
        for (String address : addresses) {
            // The record's name is a pointer to the question's.
            response.putShort((short) (0xC000 | HEADER_BYTES))
                    .putShort(TYPE_A)
                    .putShort(CLASS_IN)
                    .putInt(now.ttl)
                    .putShort((short) 4)
                    .put(InetAddress.getByName(address).getAddress());
        }
        return response;
    }

    @Override
    public void close() {
        socket.close();
    }
}
