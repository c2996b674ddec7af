package dev.inlay.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.json.Json;
import dev.inlay.json.MalformedJsonException;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/**
 * Collects a request or response body in memory, within {@code max-body} and {@code max-buffered}, and decodes it as
 * JSON.
 */
public final class Body {
    /** From this size, work on a body leaves the event loop. */
    public static final int LARGE = 512 * 1024;

    private static final byte[] NOTHING = {};
    private static final Pattern CHARSET = Pattern.compile("(?i);\\s*charset\\s*=\\s*\"?([^\\s;\"]+)\"?");

    private final MultiMap headers;
    private final long limit;
    private final MemoryAccount memory;
    private byte[] bytes = NOTHING;
    private int size;
    private boolean trustsContentLength = true;

    /** Why a body cannot be read, as the end of a sentence: "The service sent ...". */
    public static final class Unreadable extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final boolean tooLarge;

        private Unreadable(String what, boolean tooLarge) {
            super(what, null, false, false);
            this.tooLarge = tooLarge;
        }

        public boolean tooLarge() {
            return tooLarge;
        }

        public Problem from(Service service) {
            return new Problem(502, "The service '" + service + "' sent " + getMessage());
        }
    }

    public Body(MultiMap headers, long limit, MemoryAccount memory) {
        this.headers = headers;
        this.limit = limit;
        this.memory = memory;
    }

    /**
     * A body that takes memory only as its bytes arrive, because a caller may declare a large length and send nothing.
     */
    public static Body ofCaller(MultiMap headers, long limit, MemoryAccount memory) {
        Body body = new Body(headers, limit, memory);
        body.trustsContentLength = false;
        return body;
    }

    /** Adds a chunk, or throws and adds none of it. */
    public void add(Buffer chunk) {
        byte[] whole = size == 0 && chunk.length() <= limit && chunk.length() == Headers.length(headers)
                ? Sockets.backingArray(chunk)
                : null;
        if (whole != null) {
            // Vert.x made this copy for us alone, so a body that came in one chunk needs no second copy.
            memory.charge(chunk.length());
            bytes = whole;
            size = chunk.length();
            return;
        }
        reserve(chunk.length(), size == 0 || chunk.length() > bytes.length - size ? Headers.length(headers) : -1);
        chunk.getBytes(bytes, size);
        size += chunk.length();
    }

    private void reserve(int more, long declared) {
        long needed = Math.max((long) size + more, trustsContentLength ? declared : 0);
        if (Math.max(needed, declared) > limit) {
            throw new Unreadable("a body larger than max-body, " + limit + " bytes", true);
        }
        if (needed > bytes.length) {
            long most = declared >= needed ? declared : limit;
            long capacity = Math.max(needed, Math.min(most, 2L * bytes.length));
            // Spare capacity must not be the reason that a body is refused.
            if (!memory.tryResize(bytes.length, capacity)) {
                capacity = Math.min(most, needed + needed / 16);
                memory.resize(bytes.length, capacity);
            }
            bytes = Arrays.copyOf(bytes, (int) capacity);
        }
    }

    /** Gives back the spare capacity of a body that is complete, if there is much of it. */
    public void trim() {
        int spare = bytes.length - size;
        if (spare > Math.max(size / 16, LARGE / 8) && memory.tryResize(bytes.length, size)) {
            bytes = Arrays.copyOf(bytes, size);
        }
    }

    public int size() {
        return size;
    }

    /** False if the bytes so far show that this is no JSON object or array, so that the rest need not be waited for. */
    public boolean mayHoldRows() {
        int first = 0;
        while (first < size && bytes[first] >= 0 && bytes[first] <= ' ') {
            first++;
        }
        // A byte-order mark begins with a byte from 0xEF up.
        return first == size
                || headers.contains(HttpHeaders.CONTENT_ENCODING)
                || bytes[first] == '{'
                || bytes[first] == '['
                || (bytes[first] & 0xFF) >= 0xEF;
    }

    /** The bytes as they came, not copied. */
    public ByteBuffer raw() {
        return ByteBuffer.wrap(bytes, 0, size);
    }

    /** Reads it as JSON: at once if that is quick, else on a worker. It fails with {@link Unreadable} or {@link LimitExceeded}. */
    public Future<Json> json(Context context) {
        trim();
        // Compression can make a thousand bytes of one.
        if (size >= (headers.contains(HttpHeaders.CONTENT_ENCODING) ? LARGE / 64 : LARGE)) {
            return context.executeBlocking(this::parse, false);
        }
        try {
            return Future.succeededFuture(parse());
        } catch (Unreadable | LimitExceeded failure) {
            return Future.failedFuture(failure);
        }
    }

    /** The bytes of an error's body, inflated; none if they cannot be, or are too many to be worth passing on. */
    public byte[] errorBytes() {
        try {
            Body small = new Body(headers, Math.min(limit, LARGE), MemoryAccount.unlimited());
            small.add(Sockets.wrap(raw()));
            Body plain = small.inflate();
            return Arrays.copyOf(plain.bytes, plain.size);
        } catch (Unreadable unreadable) {
            return NOTHING;
        }
    }

    /** A {@code Content-Type} for the same thing once it has been read, and so is UTF-8. */
    public static String inUtf8(String contentType) {
        return CHARSET.matcher(contentType).replaceFirst("; charset=utf-8");
    }

    private Json parse() {
        Body plain = inflate();
        byte[] text = plain.bytes;
        int length = plain.size;
        Charset charset = plain.charset();
        if (!charset.equals(UTF_8)) {
            memory.charge(5L * length);
            try {
                text = charset.newDecoder().decode(plain.raw()).toString().getBytes(UTF_8);
                length = text.length;
            } catch (CharacterCodingException broken) {
                throw new Unreadable("a body that is not in its charset, " + charset, false);
            }
        }
        try {
            return Json.parse(text, startsWith(text, length, 0xEF, 0xBB, 0xBF) ? 3 : 0, length, memory::charge);
        } catch (MalformedJsonException broken) {
            throw new Unreadable(String.valueOf(broken.getMessage()), false);
        }
    }

    /** A byte-order mark wins over the declared charset. */
    private Charset charset() {
        if (startsWith(bytes, size, 0xEF, 0xBB, 0xBF)) {
            return UTF_8;
        }
        if (startsWith(bytes, size, 0xFF, 0xFE, 0, 0) || startsWith(bytes, size, 0, 0, 0xFE, 0xFF)) {
            return Charset.forName("UTF-32");
        }
        if (startsWith(bytes, size, 0xFF, 0xFE) || startsWith(bytes, size, 0xFE, 0xFF)) {
            return StandardCharsets.UTF_16;
        }
        String type = headers.get(HttpHeaders.CONTENT_TYPE);
        Matcher declared = type == null || type.indexOf(';') < 0 ? null : CHARSET.matcher(type);
        try {
            return declared != null && declared.find() ? Charset.forName(declared.group(1)) : UTF_8;
        } catch (IllegalArgumentException unknown) {
            throw new Unreadable("a body in an unknown charset", false);
        }
    }

    private static boolean startsWith(byte[] bytes, int size, int... mark) {
        for (int i = 0; i < mark.length; i++) {
            if (i >= size || (bytes[i] & 0xFF) != mark[i]) {
                return false;
            }
        }
        return true;
    }

    private Body inflate() {
        Body plain = this;
        List<String> codings = Headers.tokens(Headers.joined(headers, HttpHeaders.CONTENT_ENCODING));
        for (int i = codings.size() - 1; i >= 0 && size > 0; i--) {
            plain = codings.get(i).equals("identity") ? plain : plain.inflate(codings.get(i));
        }
        return plain;
    }

    private Body inflate(String coding) {
        if (!coding.matches("gzip|x-gzip|deflate")) {
            throw new Unreadable("a body in an encoding other than gzip or deflate", false);
        }
        Body plain = new Body(headers, limit, memory);
        // Some servers send "deflate" without its zlib wrapper.
        Inflater inflater = new Inflater(
                size < 2 || (bytes[0] & 0x0F) != 8 || ((bytes[0] & 0xFF) << 8 | (bytes[1] & 0xFF)) % 31 != 0);
        InputStream packed = new ByteArrayInputStream(bytes, 0, size);
        try (InputStream in = coding.equals("deflate")
                ? new InflaterInputStream(packed, inflater)
                : new GZIPInputStream(packed, 8192)) {
            byte[] chunk = new byte[8192];
            for (int read = in.read(chunk); read >= 0; read = in.read(chunk)) {
                plain.reserve(read, -1);
                System.arraycopy(chunk, 0, plain.bytes, plain.size, read);
                plain.size += read;
            }
            plain.trim();
            return plain;
        } catch (IOException broken) {
            throw new Unreadable("a body whose " + coding + " encoding is broken", false);
        } finally {
            inflater.end();
        }
    }
}
