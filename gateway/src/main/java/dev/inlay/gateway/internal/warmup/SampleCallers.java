package dev.inlay.gateway.internal.warmup;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.util.ArrayDeque;
import java.util.Deque;

/** Sends the sample requests on several connections at once. Connections come and go, as callers' do. */
final class SampleCallers implements Closeable {
    private static final int CONNECTIONS = 12;
    private static final int BURSTS_PER_NEW_CONNECTION = 16;

    private final int port;
    private final SampleRequests requests;
    private final Deque<Wire> connections = new ArrayDeque<>();
    private int bursts;

    SampleCallers(int port, SampleRequests requests) {
        this.port = port;
        this.requests = requests;
    }

    /** Sends one request on each connection, reads the responses, and returns how many there were. */
    int burst() throws IOException {
        if (++bursts % BURSTS_PER_NEW_CONNECTION == 0) {
            connections.removeFirst().close();
        }
        while (connections.size() < CONNECTIONS) {
            connections.add(connect());
        }
        for (Wire connection : connections) {
            connection.write(requests.next());
        }
        for (Wire connection : connections) {
            String head = connection.readMessage();
            if (!head.startsWith("HTTP/1.1 2")) {
                throw new IOException("a sample request got " + head.substring(0, head.indexOf('\r')));
            }
        }
        return CONNECTIONS;
    }

    private Wire connect() throws IOException {
        Socket socket = new Socket(Proxy.NO_PROXY);
        try {
            socket.connect(new InetSocketAddress(InetAddress.getAllByName(WarmUp.LOOPBACK)[0], port));
            return new Wire(socket);
        } catch (IOException failure) {
            socket.close();
            throw failure;
        }
    }

    @Override
    public void close() throws IOException {
        for (Wire connection : connections) {
            connection.close();
        }
    }
}
