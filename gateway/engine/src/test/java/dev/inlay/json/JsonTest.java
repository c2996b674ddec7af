package dev.inlay.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

class JsonTest {
    private static Json json(String text) {
        return Json.parse(text.replace('\'', '"'));
    }

    private static String written(JsonContent content) {
        return Json.of(content).toString().replace('"', '\'');
    }

    @Test
    void aNameIsFoundHoweverItIsEscapedAndTheLastWins() {
        assertThat(json("{'a':1,'\\u0061':2,'ab':3}").get("a")).hasToString("2");
        assertThat(json("{'a':'b'}").get("a\":\"b")).isNull();
        assertThat(json("{'':1,'é\\'':2}").get("é\"")).hasToString("2");
        assertThat(json("['a']").get("a")).isNull();
    }

    @Test
    void keysAreEqualByTheirTextAlone() {
        assertThat(Key.of(json("7")))
                .isEqualTo(Key.of("7"))
                .isEqualTo(Key.of(json("'\\u0037'")))
                .isNotEqualTo(Key.of("07"));
        assertThat(Key.of(json("'a\\/é'"))).isEqualTo(Key.of(json("'a/\\u00e9'")));
        for (int length = 1; length < 30; length++) {
            for (int at = 0; at < length; at++) {
                String text = "a".repeat(at) + "b" + "a".repeat(length - at - 1);
                assertThat(Key.of(json("[1,'" + text + "']").children().get(1)))
                        .isEqualTo(Key.of(text))
                        .isNotEqualTo(Key.of("a".repeat(length)));
            }
        }
        assertThat(Key.of(json("'\\ud800'"))).isNotEqualTo(Key.of("?"));
        List<JsonPath> both = List.of(JsonPath.of("a"), JsonPath.of("b"));
        assertThat(Key.of(json("{'a':'x,y','b':'z'}"), both)).isNotEqualTo(Key.of(json("{'a':'x','b':'y,z'}"), both));
        assertThat(Key.of(json("{'a':1,'b':null}"), both)).isNull();
    }

    @Test
    void aKeyIsTheSameWhereverItsBytesLie() {
        Random random = new Random(1);
        for (int length = 1; length <= 40; length++) {
            char[] letters = new char[length];
            for (int i = 0; i < length; i++) {
                letters[i] = (char) ('a' + random.nextInt(25));
            }
            String text = new String(letters);
            for (int padding : new int[] {length, 200_000}) {
                Json list = Json.parse("[" + " ".repeat(padding) + "\"" + text + "\"]");
                Key key = Key.of(list.children().get(0));
                assertThat(key).isEqualTo(Key.of(text)).isEqualTo(key.compact());
                assertThat(key).hasSameHashCodeAs(Key.of(text)).isEqualByComparingTo(Key.of(text));
                assertThat(key.text()).isEqualTo(text);
                assertThat(key.toBytes()).asString().isEqualTo(text);
            }
            // Equal hashes are too rare to show a wrong comparison, so the bytes are compared directly.
            for (int changed = 0; changed < length; changed++) {
                byte[] other = ("--" + text).getBytes(UTF_8);
                assertThat(JsonBytes.equal(text.getBytes(UTF_8), 0, other, 2, length))
                        .isTrue();
                other[2 + changed]++;
                assertThat(JsonBytes.equal(text.getBytes(UTF_8), 0, other, 2, length))
                        .isFalse();
            }
        }
    }

    @Test
    void aKeyIsWrittenAsANameTheWayItsValueWasSpelt() {
        assertThat(written(out -> {
                    out.beginObject();
                    json("['é',1.50,true,'\\u0061\\n']")
                            .children()
                            .forEach(value -> out.name(Key.of(value)).value(0));
                    out.endObject();
                }))
                .isEqualTo("{'é':0,'1.50':0,'true':0,'\\u0061\\n':0}");
    }

    @Test
    void aSpliceLeavesAllElseByteForByte() {
        Json root = json("{ 'a' : 1.10 ,\n'b':{ }, 'c':[ 1e400 ] }");
        Splice splice = new Splice(root)
                .replace(root.get("c").children().get(0), json("0"))
                .replace(root.get("c"), json("'outer wins'"))
                .put(root.get("b"), JsonName.of("x"), json("1"))
                .put(root.get("b"), JsonName.of("y"), json("2"))
                .put(root, JsonName.of("d\""), Json.NULL);
        assertThat(written(splice)).isEqualTo("{ 'a' : 1.10 ,\n'b':{ 'x':1,'y':2}, 'c':'outer wins' ,'d\\'':null}");
        assertThatThrownBy(() -> splice.replace(json("1"), Json.NULL)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void anySetOfMembersCanBeRemoved() {
        Json root = json("{ '0':0, '1':[1] ,'2':2,'3':{} }");
        for (int mask = 0; mask < 16; mask++) {
            int cut = mask;
            Predicate<Json> unwanted = member -> (cut >> Integer.parseInt(member.name()) & 1) == 1;
            assertThat(Json.of(new Splice(root).remove(root, unwanted)).children())
                    .isEqualTo(
                            root.children().stream().filter(unwanted.negate()).toList());
        }
    }

    @Test
    void aPathCrossesArraysAndALiteralKeyWins() {
        Json root = json("{'a':[{'b':1},{'b':[2,3]},{}],'x.y':4,'x':{'y':5}}");
        assertThat(JsonPath.of("a.b").all(root)).hasToString("[1, 2, 3]");
        assertThat(JsonPath.of("x.y").get(root)).hasToString("4");
    }

    @Test
    void aCutTakesEverySpellingAndEveryRepeat() {
        Json root = json("{'a':{'s':1,'k':2},'a.s':3,'\\u0061':[{'\\u0073':4,'s':5}],'s':6}");
        assertThat(written(JsonPath.of("a.s").cutFrom(root))).isEqualTo("{'a':{'k':2},'\\u0061':[{}],'s':6}");
    }
}
