package dev.inlay.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.schema.FailsafeSchema;

/** Parses a routes file into YAML nodes with line numbers. It accepts a BOM, UTF-16 and any line endings. */
final class YamlParser {
    /** A line up to where its value starts. Text that was copied from a page has no-break spaces there. */
    private static final Pattern LINE_PREFIX = Pattern.compile("(?m)^[ \\xA0-]*+(?:[\\w.-]++:[ \\xA0]*+)?");

    private YamlParser() {}

    static Node parse(byte[] bytes, SourceFile source) {
        String text = decode(bytes, source).replace("\r\n", "\n").replace('\r', '\n');
        text = LINE_PREFIX.matcher(text).replaceAll(prefix -> prefix.group().replace('\u00A0', ' '));
        if (text.stripLeading().startsWith("{")) {
            // JSON may be indented with tabs, which YAML refuses; inside a JSON string a tab is always escaped.
            text = text.replace('\t', ' ');
        }
        // The failsafe schema infers no types and merges no keys, so the readers choose types and see duplicates.
        LoadSettings settings = LoadSettings.builder()
                .setSchema(new FailsafeSchema())
                .setAllowNonScalarKeys(true)
                .setMaxAliasesForCollections(Integer.MAX_VALUE)
                .setCodePointLimit(Integer.MAX_VALUE)
                .setBufferSize(text.length() + 1)
                .build();
        try {
            List<Node> documents = new ArrayList<>();
            new Compose(settings).composeAllFromString(text).forEach(documents::add);
            documents.removeIf(ConfigValue::isYamlNull);
            if (documents.size() == 1) {
                return documents.get(0);
            }
            if (documents.isEmpty()) {
                source.fault(1, "the file is empty; it needs 'services' and 'routes'");
            } else {
                source.fault(
                        line(documents.get(1).getStartMark()),
                        "a second YAML document starts here; the file holds one");
            }
        } catch (MarkedYamlEngineException broken) {
            int line = line(broken.getProblemMark());
            source.fault(
                    line,
                    "broken YAML: " + broken.getProblem()
                            + hint(text.lines().skip(line - 1L).findFirst().orElse("")));
        } catch (ReaderException broken) {
            int at = Math.max(0, text.indexOf(broken.getCodePoint()));
            source.fault(
                    lineAfter(text.substring(0, at)),
                    "the character U+%04X may not stand in YAML".formatted(broken.getCodePoint()));
        } catch (StackOverflowError tooDeep) {
            source.fault(1, "broken YAML: it nests too deeply");
        } catch (YamlEngineException broken) {
            source.fault(1, "broken YAML: " + broken.getMessage());
        }
        throw source.toException();
    }

    static int line(Optional<Mark> mark) {
        return mark.map(Mark::getLine).orElse(0) + 1;
    }

    private static String hint(String line) {
        if (line.startsWith("```")) {
            return "; remove the Markdown fence";
        }
        if (line.contains("\u00A0")) {
            return "; this line has a no-break space, which YAML does not count as a space";
        }
        if (line.matches(" *\t.*")) {
            return "; indent with spaces, not tabs";
        }
        if (line.matches("[^#\"']*[\\[ ,]\\*($|[\\] ,].*)")) {
            return "; a * needs quotes";
        }
        if (line.matches(".*\"[^\"]*\\\\[^\"]*\".*")) {
            return "; put single quotes around text that holds backslashes";
        }
        return line.matches(".*[{\\[][^\"']*[/=$]\\{.*")
                ? "; inside { } or [ ], a value that holds braces needs quotes"
                : "";
    }

    private static String decode(byte[] bytes, SourceFile source) {
        CharsetDecoder decoder = charset(bytes).newDecoder();
        CharBuffer text = CharBuffer.allocate(bytes.length);
        boolean broken = decoder.decode(ByteBuffer.wrap(bytes), text, true).isError();
        String decoded = text.flip().toString();
        if (broken) {
            source.fault(lineAfter(decoded), "this line is not UTF-8; save the file as UTF-8");
            throw source.toException();
        }
        return decoded.startsWith("\uFEFF") ? decoded.substring(1) : decoded;
    }

    /** UTF-16 shows in its byte-order mark; or, without one, in the zero byte of its first character. */
    static Charset charset(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        }
        boolean marked = (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE;
        if (marked ? bytes[0] == (byte) 0xFE : bytes[0] == 0) {
            return StandardCharsets.UTF_16BE;
        }
        return marked || bytes[1] == 0 ? StandardCharsets.UTF_16LE : UTF_8;
    }

    private static int lineAfter(String text) {
        return (int) text.chars().filter(c -> c == '\n').count() + 1;
    }
}
