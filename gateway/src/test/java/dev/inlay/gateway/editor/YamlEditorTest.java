package dev.inlay.gateway.editor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.gateway.internal.editor.YamlEditor;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In the tables, {@code ~} is a line break. */
class YamlEditorTest {
    private static YamlEditor editor(String text) {
        return new YamlEditor(Path.of("routes.yaml"), text.replace('~', '\n').getBytes(UTF_8));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a: {n: 50}  # cap                     | a: {n: 20}  # cap
            a: {n: '50'}                          | a: {n: '20'}
            a: {n: !!str 50}                      | a: {n: !!str 20}
            a: {n: &own 50}                       | a: {n: &own 20}
            a:~  n:~  b: 1                        | a:~  n: 20~  b: 1
            a: {}                                 | a: {n: 20}
            a: { b: 1 }                           | a: { b: 1, n: 20 }
            a:~    b: 1 # one~    c:~      d: 2~  | a:~    b: 1 # one~    n: 20~    c:~      d: 2~
            a:~  c:~    d: 2                      | a:~  n: 20~  c:~    d: 2
            a:~  c: >~    long~e: 1               | a:~  n: 20~  c: >~    long~e: 1
            a: {~  b: 1 # one~  }                 | a: {~  b: 1, # one~  n: 20~  }
            a: {~  b: 1,~  }                      | a: {~  b: 1,~  n: 20,~  }
            {"a": {~  "b": "c"~}}                 | {"a": {~  "b": "c",~  "n": 20~}}
            a: /u?v=${V}&ids={keys} # all         | a: {url: "/u?v=${V}&ids={keys}", n: 20} # all
            a: &u '/u?ids={keys}'~b: *u           | a: {url: &u '/u?ids={keys}', n: 20}~b: *u
            b: &u /u~a: *u                        | b: &u /u~a: {url: *u, n: 20}
            {"a": "/u"}                           | {"a": {"url": "/u", "n": 20}}
            b: &n 50~a: {n: *n}                   | b: &n 50~a: {n: 20}
            b: &n 50~a: {c: *n}                   | b: &n 50~a: {c: *n, n: 20}
            x-u: &u {n: 50}~a: {<<: *u}           | x-u: &u {n: 20}~a: {<<: *u}
            x-u: &u {n: 50}~a: *u                 | x-u: &u {n: 20}~a: *u
            b: &u {n: 50}~a:~  <<: [*u]           | b: &u {n: 50}~a:~  <<: [*u]~  n: 20
            """)
    void aKeyIsSetInTheStyleOfItsMapAndNothingElseChanges(String before, String after) {
        assertThat(editor(before).set(List.of("a"), "n", "20").text()).isEqualTo(after.replace('~', '\n'));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a: {n: '${N:50}'}              | variable
            a: {n: {b: 1}}                 | single word
            a: {n: &n 50}~b: *n            | anchor
            a: &a {n: 50}~b: *a            | anchor
            a: &a {n: 50}~b: {<<: *a}      | anchor
            a: &a {c: 1}~b: {<<: *a}       | anchor
            a: >-~  /u                     | several lines
            """)
    void anEditThatWouldChangeMoreThanOneSettingOrLoseAVariableIsRefused(String text, String why) {
        assertThatThrownBy(() -> editor(text).set(List.of("a"), "n", "20"))
                .isInstanceOf(YamlEditor.Refused.class)
                .hasMessageContaining(why);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, false", "UTF-8, true", "UTF-16LE, false", "UTF-16LE, true", "UTF-16BE, false", "UTF-16BE, true"
    })
    void theEncodingItsMarkAndTheLineEndingsStay(Charset charset, boolean marked) {
        Stream.of("\n", "\r\n", "\r").forEach(lineBreak -> {
            String text = (marked ? "\uFEFF" : "")
                    + "# caf\u00e9 \uD83D\uDE00~a:~\u00A0 b: old # \u4e2d~".replace("~", lineBreak);

            YamlEditor edited = new YamlEditor(Path.of("routes.yaml"), text.getBytes(charset))
                    .set(List.of("a"), "b", "new")
                    .set(List.of("a"), "c", "@odata.next");

            assertThat(edited.bytes())
                    .isEqualTo((text.replace("old", "new") + "  c: \"@odata.next\"" + lineBreak).getBytes(charset));
        });
    }

    @Test
    void itemsOfListsAndKeysKeepTheirQuotes() {
        YamlEditor edited = editor("x: &x old~r:~  - from: [*x, 'old', other]~    \"old\": /{old}/a")
                .change(List.of("r", "0", "from"), value -> value.replace("old", "new"))
                .change(List.of("r", "0", "old"), value -> value.replace("old", "new"))
                .rename(List.of("r", "0", "old"), "new")
                .set(List.of("r", "0"), "n", "1");

        assertThat(edited.text())
                .isEqualTo("x: &x old\nr:\n  - from: [new, 'new', other]\n    \"new\": /{new}/a\n    n: 1");
    }
}
