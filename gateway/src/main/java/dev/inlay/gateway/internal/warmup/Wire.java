package dev.inlay.gateway.internal.warmup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;

/**
 * A blocking socket that reads just as much of HTTP/1.1 as the samples need. Vert.x is not used for the sample callers
 * and service, since the JIT compiler would then tune it for them, and spend the warm-up's time on their code.
 */
final class Wire implements Closeable {
    private static final int TIMEOUT_MILLIS = 20_000;
    private static final String LENGTH = "\r\ncontent-length: ";

    private final Socket socket;
    private final InputStream in;
    private final OutputStream out;
    private final byte[] buffer = new byte[64 * 1024];
    private int start;
    private int end;

    Wire(Socket socket) throws IOException {
        this.socket = socket;
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(TIMEOUT_MILLIS);
        this.in = socket.getInputStream();
        this.out = socket.getOutputStream();
    }

    void write(byte[] bytes) throws IOException {
        out.write(bytes);
    }

    /** Reads a request or a response, discards its body, and returns its first line and headers. */
    String readMessage() throws IOException {
        String head = readUpTo(2);
        int length = head.indexOf(LENGTH);
        if (length < 0) {
            length = head.indexOf("\r\nContent-Length: ");
        }
        if (length >= 0) {
            length += LENGTH.length();
            skip(Integer.parseInt(head, length, head.indexOf('\r', length), 10));
        } else if (head.contains(": chunked\r\n")) {
            int size;
            do {
                size = Integer.parseInt(readUpTo(1).strip(), 16);
                skip(size + 2);
            } while (size > 0);
        }
        return head;
    }

    /** Reads until so many line ends follow one another. */
    private String readUpTo(int lineEnds) throws IOException {
        int length = 0;
        for (int seen = 0; seen < lineEnds; length++) {
            if (start + length == end) {
                fill();
            }
            byte next = buffer[start + length];
            if (next != '\r') {
                seen = next == '\n' ? seen + 1 : 0;
            }
        }
        start += length;
        return new String(buffer, start - length, length, ISO_8859_1);
    }

    private void skip(int bytes) throws IOException {
        int left = bytes;
        while (left > end - start) {
            left -= end - start;
            start = end;
            fill();
        }
        start += left;
    }

    private void fill() throws IOException {
        System.arraycopy(buffer, start, buffer, 0, end - start);
        end -= start;
        start = 0;
        int read = in.read(buffer, end, buffer.length - end);
        if (read <= 0) {
            throw new EOFException("a sample message is cut short, or its headers are too large");
        }
        end += read;
    }

    void resetOnClose() throws IOException {
        socket.setSoLinger(true, 0);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
