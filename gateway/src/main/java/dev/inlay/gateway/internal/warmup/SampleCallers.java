package dev.inlay.gateway.internal.warmup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.inlay.model.Tls;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Sends the sample requests on several connections at once. Connections come and go, as callers' do. */
final class SampleCallers implements Closeable {
    private static final int CONNECTIONS = 12;
    private static final int BURSTS_PER_NEW_CONNECTION = 16;

    private final int port;
    private final @Nullable SSLSocketFactory sockets;
    private final SampleRequests requests;
    private final Deque<Wire> connections = new ArrayDeque<>();
    private final Random random = new Random(1);
    private int bursts;

    SampleCallers(int port, @Nullable SSLSocketFactory sockets, SampleRequests requests) {
        this.sockets = sockets;
        this.port = port;
        this.requests = requests;
    }

    /** Makes sockets that trust the traffic port's own certificate. It returns null if that port has none. */
    static @Nullable SSLSocketFactory sockets(@Nullable Tls tls) throws IOException, GeneralSecurityException {
        if (tls == null) {
            return null;
        }
        KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
        trusted.load(null, null);
        String pem = requireNonNull(tls.cert());
        byte[] chain = pem.substring(pem.indexOf("-----BEGIN CERTIFICATE")).getBytes(ISO_8859_1);
        trusted.setCertificateEntry(
                "gateway",
                CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(chain)));
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(trusted);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context.getSocketFactory();
    }

    /** Sends one request on each connection, reads the responses, and returns how many there were. */
    int burst() throws IOException {
        if (++bursts % BURSTS_PER_NEW_CONNECTION == 0) {
            connections.removeFirst().close();
        } else if (bursts % BURSTS_PER_NEW_CONNECTION == BURSTS_PER_NEW_CONNECTION / 2) {
            leaveInMidRequest(connections.removeFirst());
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

    /** Otherwise the first real caller to do this would make the JVM discard much of the compiled request path. */
    private void leaveInMidRequest(Wire connection) throws IOException {
        try (connection) {
            connection.write(requests.next());
            if (random.nextBoolean()) {
                connection.resetOnClose();
            }
        }
    }

    private Wire connect() throws IOException {
        Socket socket = new Socket(Proxy.NO_PROXY);
        try {
            socket.connect(new InetSocketAddress(InetAddress.getAllByName(WarmUp.LOOPBACK)[0], port));
            return new Wire(sockets == null ? socket : sockets.createSocket(socket, WarmUp.LOOPBACK, port, true));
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
