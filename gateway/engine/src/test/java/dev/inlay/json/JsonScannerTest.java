package dev.inlay.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class JsonScannerTest {
    private static final JsonFactory JACKSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(500)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();
    private static final String[] SCALARS = {
        "0",
        "-0.0",
        "1.10",
        "1e400",
        "-12E+3",
        "9007199254740993",
        "true",
        "false",
        "null",
        "\"\"",
        "\"plain and longer than eight\"",
        "\"\\\"\\\\\\/\\b\\f\\n\\r\\t\"",
        "\"\\u00e9\\ud83d\\ude00\\uD800\"",
        "\"é€😀\u007f\"",
        "\"1234567\"",
        "\"12345678\"",
        "\"123456789\""
    };
    private static final byte[] TROUBLE =
            "{}[]\",:\\u0-+.eEtfn \t\n\r\f\0/'x19\u0080\u00a0\u00bf\u00c0\u00c3\u00e0\u00ed\u00f0\u00f4\u00ff"
                    .getBytes(ISO_8859_1);

    /** Jackson's tokens; null if it refuses, or any follow the first value. */
    private static List<String> jackson(byte[] bytes) {
        List<String> tokens = new ArrayList<>();
        try (JsonParser parser = JACKSON.createParser(bytes)) {
            do {
                JsonToken token = parser.nextToken();
                if (token == null) {
                    return null;
                }
                tokens.add(parser.getText());
            } while (!parser.getParsingContext().inRoot());
            return parser.nextToken() == null ? tokens : null;
        } catch (IOException refused) {
            return null;
        }
    }

    /** Our tokens, read from the middle of a larger array; null if we refuse. */
    private static List<String> ours(byte[] bytes) {
        byte[] padded = new byte[bytes.length + 12];
        Arrays.fill(padded, (byte) '"');
        System.arraycopy(bytes, 0, padded, 3, bytes.length);
        try {
            List<String> tokens = new ArrayList<>();
            walk(Json.parse(padded, 3, 3 + bytes.length, size -> {}).compact(), tokens);
            return tokens;
        } catch (MalformedJsonException refused) {
            return null;
        }
    }

    private static void walk(Json value, List<String> tokens) {
        boolean container = value.isObject() || value.isArray();
        tokens.add(container ? value.toString().substring(0, 1) : value.text());
        for (Json child : value.children()) {
            if (value.isObject()) {
                tokens.add(child.name());
                assertFound(value, child.name());
            }
            walk(child, tokens);
        }
        if (container) {
            tokens.add(value.isObject() ? "}" : "]");
        }
    }

    private static void assertFound(Json object, String name) {
        Json last = object.children().stream()
                .filter(member -> member.name().equals(name))
                .reduce((a, b) -> b)
                .orElseThrow();
        if (!last.equals(object.get(name)) || object.get(name + "?") != null) {
            throw new AssertionError("'" + name + "' is not found, or another name is, in " + object);
        }
    }

    private static String document(Random random, int depth) {
        String space = List.of("", "", " ", "\r\n\t").get(random.nextInt(4));
        if (depth == 0 || random.nextInt(3) == 0) {
            return space + SCALARS[random.nextInt(SCALARS.length)] + space;
        }
        boolean object = random.nextBoolean();
        StringJoiner joined = new StringJoiner(",", object ? "{" : "[", space + (object ? "}" : "]"));
        for (int n = random.nextInt(4); n > 0; n--) {
            joined.add(
                    (object ? space + SCALARS[9 + random.nextInt(8)] + space + ":" : "") + document(random, depth - 1));
        }
        return joined.toString();
    }

    /** Rows with mostly the same names, short and long, which the scanner recognises and does not read again. */
    private static String list(Random random) {
        String space = List.of("", "", " ", "\n      ").get(random.nextInt(4));
        List<String> names = random.ints(1 + random.nextInt(4), 9, SCALARS.length)
                .mapToObj(n -> space + SCALARS[n] + ":" + space)
                .toList();
        StringJoiner rows = new StringJoiner(",", "[", "]");
        for (int n = 2 + random.nextInt(3); n > 0; n--) {
            StringJoiner row = new StringJoiner(",", "{", "}");
            names.stream()
                    .filter(name -> random.nextInt(8) > 0)
                    .forEach(name -> row.add(name + document(random, random.nextInt(2))));
            rows.add(row.toString());
        }
        return rows.toString();
    }

    private static byte[] mutate(byte[] bytes, Random random) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        int at = random.nextInt(bytes.length + 1);
        out.write(bytes, 0, at);
        if (random.nextInt(4) > 0) {
            out.write(TROUBLE[random.nextInt(TROUBLE.length)]);
        }
        int from = Math.min(bytes.length, at + (random.nextInt(20) == 0 ? bytes.length : random.nextInt(2)));
        out.write(bytes, from, bytes.length - from);
        return out.toByteArray();
    }

    @Test
    void acceptsAndRefusesExactlyWhatJacksonDoesAndReadsTheSameTokens() {
        Random random = new Random(20261224);
        int accepted = 0;
        int cases = 200_000;
        for (int i = 0; i < cases; i++) {
            byte[] bytes = (i % 2 == 0 ? document(random, 3) : list(random)).getBytes(UTF_8);
            for (int n = random.nextInt(3); n > 0; n--) {
                bytes = mutate(bytes, random);
            }
            List<String> expected = jackson(bytes);
            List<String> got = ours(bytes);
            if (!Objects.equals(expected, got)) {
                assertThat(got).as(HexFormat.of().formatHex(bytes)).isEqualTo(expected);
            }
            accepted += expected == null ? 0 : 1;
        }
        assertThat(accepted).as("both verdicts are common").isBetween(cases / 5, cases * 4 / 5);
    }

    @Test
    void everyByteInANameOrAValueOfALaterRowIsJudgedAsJacksonDoes() {
        byte[] list =
                "[{'id':1,'a name of some length':'v'},{'id':true,'a name of some length':'and a long value'},null]"
                        .replace('\'', '"')
                        .getBytes(UTF_8);
        for (int at = 0; at < list.length; at++) {
            for (int value = 0; value < 256; value++) {
                byte[] changed = list.clone();
                changed[at] = (byte) value;
                assertThat(ours(changed)).as("%d at %d", value, at).isEqualTo(jackson(changed));
            }
        }
    }

    @Test
    void rowsWithMoreNamesThanAreRememberedAreReadWhole() {
        StringJoiner row = new StringJoiner(",", "{", "}");
        for (int n = 0; n < 300; n++) {
            row.add("\"name" + n + "\":{\"inner\":" + n + "}");
        }
        byte[] list = ("[" + row + "," + row + "]").getBytes(UTF_8);
        assertThat(ours(list)).isNotNull().isEqualTo(jackson(list));
    }

    @Test
    void namesOfAnyLengthAreFoundHoweverFarFromTheirValues() {
        for (int length = 0; length < 300; length++) {
            String row = "{\"" + "n".repeat(length) + "\":1,\"far\":" + " ".repeat(length) + "2}";
            byte[] list = ("[" + row + "," + row + "," + row.replace(":", ": ") + "]").getBytes(UTF_8);
            assertThat(ours(list)).isNotNull().isEqualTo(jackson(list));
        }
    }

    @Test
    void amongManyNamesOfOneLengthEachFindsItsOwnValue() {
        StringJoiner members = new StringJoiner(",", "{", "}");
        for (int n = 1000; n < 4000; n++) {
            members.add("\"" + n + "\":" + n);
        }
        Json object = Json.parse(members.toString());
        for (int n = 1000; n < 4000; n++) {
            assertThat(object.get(Integer.toString(n))).hasToString(Integer.toString(n));
        }
    }

    @Test
    void fiveHundredLevelsAreTheMost() {
        for (int levels : new int[] {500, 501}) {
            byte[] nested = ("[{\"a\":".repeat(250) + (levels == 500 ? "0" : "[]") + "}]".repeat(250)).getBytes(UTF_8);
            assertThat(ours(nested)).isEqualTo(jackson(nested));
            assertThat(ours(nested) != null).isEqualTo(levels == 500);
        }
    }

    @Test
    void aShortDenseStartDoesNotSizeTheIndexOfALongDocument() {
        byte[] mixed = ("[" + "0,".repeat(5000) + "\"" + "x".repeat(1_000_000) + "\"]").getBytes(UTF_8);
        AtomicLong told = new AtomicLong();
        assertThat(Json.parse(mixed, 0, mixed.length, told::addAndGet).children())
                .hasSize(5001);
        assertThat(told.get()).isLessThan(300_000);
    }

    @Test
    void roomMayItselfReadJson() {
        for (int values : new int[] {1, 5000}) {
            byte[] list = ("[" + "7,".repeat(values) + "8]").getBytes(UTF_8);
            assertThat(Json.parse(list, 0, list.length, size -> Json.parse("1")).children())
                    .hasSize(values + 1);
        }
    }

    @Test
    void aDenseDocumentGrowsItsIndexAndSaysHowMuch() {
        byte[] dense = ("[" + "1,".repeat(99_999) + "2]").getBytes(UTF_8);
        AtomicLong told = new AtomicLong();
        List<Json> elements =
                Json.parse(dense, 0, dense.length, told::addAndGet).children();
        assertThat(elements).hasSize(100_000).last().hasToString("2");
        assertThat(told.get()).isBetween(1_600_000L, 2_200_000L);
    }
}
