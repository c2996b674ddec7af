package dev.inlay.gateway.internal.warmup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URLDecoder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The service behind the sample gateway, on a free loopback port. It builds each response once, and replays it. */
final class SampleBackend implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(SampleBackend.class);
    private static final int MAX_CONNECTIONS = 256;
    private static final int MAX_REPLAYED = 512;
    private static final int MAX_ROWS = 100;
    private static final String DATE = "Tue, 14 Mar 2023 10:15:30 GMT";

    private final ServerSocket listener =
            new ServerSocket(0, MAX_CONNECTIONS, InetAddress.getAllByName(WarmUp.LOOPBACK)[0]);
    private final Map<String, byte[]> responses = new ConcurrentHashMap<>();
    private final ExecutorService threads =
            new ThreadPoolExecutor(0, MAX_CONNECTIONS, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), WarmUp::thread);

    SampleBackend() throws IOException {
        threads.execute(this::accept);
    }

    String url() {
        return "http://" + WarmUp.LOOPBACK + ":" + listener.getLocalPort();
    }

    /** Serves a document, and returns its URL. */
    String publish(String path, String json) {
        responses.put("GET " + path, respond("GET " + path, json));
        return url() + path;
    }

    private void accept() {
        try {
            while (true) {
                Socket socket = listener.accept();
                try {
                    threads.execute(() -> serve(socket));
                } catch (RejectedExecutionException full) {
                    socket.close();
                }
            }
        } catch (IOException closed) {
            LOG.trace("The sample service's port is closed", closed);
        }
    }

    private void serve(Socket socket) {
        try (socket) {
            Wire wire = new Wire(socket);
            while (true) {
                String head = wire.readMessage();
                String request = head.substring(0, head.indexOf(" HTTP/"));
                byte[] response = responses.get(request);
                if (response == null) {
                    response = respond(request, body(request.substring(request.indexOf(' ') + 1)));
                    if (responses.size() < MAX_REPLAYED) {
                        responses.put(request, response);
                    }
                }
                wire.write(response);
            }
        } catch (IOException | RuntimeException ended) {
            LOG.trace("A connection to the sample service has ended", ended);
        }
    }

    /** The headers and the framing differ with the request, as they do among real services. */
    private static byte[] respond(String request, String json) {
        byte[] body = json.getBytes(UTF_8);
        boolean chunked = request.contains("chunked");
        String head = "HTTP/1.1 " + (request.startsWith("POST") ? "201 Created" : "200 OK")
                + "\r\nServer: sample\r\nDate: " + DATE + "\r\nContent-Type: application/json"
                + (chunked
                        ? "; charset=utf-8\r\nTransfer-Encoding: chunked\r\nETag: \"1\"\r\nVary: Accept"
                                + "\r\nCache-Control: private, max-age=60\r\n\r\n" + Integer.toHexString(body.length)
                        : "\r\nContent-Length: " + body.length + "\r\nLast-Modified: " + DATE
                                + "\r\nConnection: keep-alive\r\nAccept-Ranges: bytes\r\n")
                + "\r\n";
        ByteArrayOutputStream response = new ByteArrayOutputStream();
        response.writeBytes(head.getBytes(ISO_8859_1));
        response.writeBytes(body);
        response.writeBytes((chunked ? "\r\n0\r\n\r\n" : "").getBytes(ISO_8859_1));
        return response.toByteArray();
    }

    private static String body(String target) {
        if (target.startsWith("/users?ids=")) {
            return SampleRows.page(keys(target, SampleRows.USERS), SampleRows::user);
        }
        if (target.startsWith("/teams?ids=")) {
            return SampleRows.page(keys(target, SampleRows.TEAMS), SampleRows::team);
        }
        int rows = target.indexOf("rows=");
        if (rows < 0) {
            return SampleRows.order(1);
        }
        int count =
                Math.min(MAX_ROWS, Integer.parseInt(target.substring(rows + 5).split("&", 2)[0]));
        return target.contains("bare")
                ? SampleRows.array(IntStream.range(0, count), SampleRows::order)
                : SampleRows.page(IntStream.range(0, count).toArray(), SampleRows::order);
    }

    /** A key's last two digits are its row's number. */
    private static int[] keys(String target, int rows) {
        return Stream.of(URLDecoder.decode(target.substring(target.indexOf('=') + 1), UTF_8)
                        .split(","))
                .mapToInt(key -> Integer.parseInt(key.substring(Math.max(0, key.length() - 2))))
                .filter(number -> number < rows)
                .toArray();
    }

    /** Each connection's thread ends when the sample gateway closes it. */
    @Override
    public void close() throws IOException {
        listener.close();
        threads.shutdown();
    }
}
