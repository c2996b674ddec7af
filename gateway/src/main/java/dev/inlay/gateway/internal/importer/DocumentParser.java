package dev.inlay.gateway.internal.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.schema.FailsafeSchema;

/** Parses a JSON or YAML document into maps, lists and scalars. A YAML alias shares its value and never copies it. */
final class DocumentParser {
    private DocumentParser() {}

    static @Nullable Object parse(byte[] bytes, String source) {
        boolean wide = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE;
        String text = new String(bytes, wide ? StandardCharsets.UTF_16 : UTF_8).replaceFirst("^\uFEFF", "");
        if (text.stripLeading().startsWith("<")) {
            throw new InvalidDocument(source, "this is HTML or XML; name the JSON or YAML document itself");
        }
        return text.matches("(?s)\\s*+\\{\\s*+\".*") ? json(text, source) : yaml(text, source);
    }

    private static @Nullable Object json(String text, String source) {
        try {
            return new ObjectMapper().readValue(text, Object.class);
        } catch (JsonProcessingException broken) {
            throw new InvalidDocument(
                    broken.getLocation() == null
                            ? source
                            : source + ":" + broken.getLocation().getLineNr(),
                    "broken JSON: "
                            + broken.getOriginalMessage()
                                    .replaceFirst("(?s) \\((start marker|for \\w+ starting).*", ""));
        }
    }

    private static @Nullable Object yaml(String text, String source) {
        LoadSettings settings = LoadSettings.builder()
                .setSchema(new FailsafeSchema())
                .setMaxAliasesForCollections(Integer.MAX_VALUE)
                .setCodePointLimit(Integer.MAX_VALUE)
                .setBufferSize(text.length() + 1)
                .build();
        try {
            // Generators leave indentation on empty lines, which strict YAML refuses at the start of a block of text.
            return new Compose(settings)
                    .composeString(text.replaceAll("(?m)^[ \\t]++$", ""))
                    .map(root -> plain(root, new IdentityHashMap<>()))
                    .orElse(null);
        } catch (MarkedYamlEngineException broken) {
            throw new InvalidDocument(
                    source + ":" + (broken.getProblemMark().map(Mark::getLine).orElse(0) + 1),
                    "broken YAML: " + broken.getProblem());
        } catch (YamlEngineException broken) {
            throw new InvalidDocument(source, "broken YAML: " + broken.getMessage());
        } catch (StackOverflowError deep) {
            throw new InvalidDocument(source, "it is nested too deeply");
        }
    }

    /** An unquoted scalar has the type that it would have in JSON. A number keeps its digits, so 1.10 is not 1.1. */
    private static @Nullable Object typed(String text) {
        if (text.matches("true|false")) {
            return Boolean.valueOf(text);
        }
        if (text.matches("-?(0|[1-9]\\d*)(\\.\\d+)?")) {
            return new BigDecimal(text);
        }
        return text.matches("|~|null") ? null : text;
    }

    private static @Nullable Object plain(Node node, Map<Node, Object> made) {
        if (node instanceof ScalarNode scalar) {
            return scalar.isPlain() ? typed(scalar.getValue()) : scalar.getValue();
        }
        if (made.containsKey(node)) {
            return made.get(node);
        }
        if (node instanceof SequenceNode sequence) {
            List<@Nullable Object> list = new ArrayList<>();
            made.put(node, list);
            sequence.getValue().forEach(item -> list.add(plain(item, made)));
            return list;
        }
        Map<Object, @Nullable Object> map = new LinkedHashMap<>();
        made.put(node, map);
        for (NodeTuple pair : ((MappingNode) node).getValue()) {
            Object value = plain(pair.getValueNode(), made);
            if (pair.getKeyNode() instanceof ScalarNode key
                    && key.isPlain()
                    && key.getValue().equals("<<")) {
                for (Object merged : value instanceof List<?> several ? several : Collections.singletonList(value)) {
                    if (merged instanceof Map<?, ?> other) {
                        new LinkedHashMap<Object, @Nullable Object>(other).forEach(map::putIfAbsent);
                    }
                }
            } else if (pair.getKeyNode() instanceof ScalarNode key) {
                map.put(key.getValue(), value);
            }
        }
        return map;
    }
}
