package dev.inlay.gateway.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CountKeyTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            find: {a: {url: '/r?a={keys}', count: '/r?a={key}'}}                                  | needs an exact 'total'
            total: {path: n, exact: false}, find: {a: {url: '/r?a={keys}', count: '/r?a={key}'}}  | needs an exact 'total'
            total: n, find: {a: {url: '/r?a={keys}', count: '/r?a={keys}'}}                       | needs {key}
            total: n, find: {a: {url: '/r?a={keys}', count: /r}}                                  | needs {key}
            total: n, find: {a: {url: '/r?a={keys}', count: 'r?a={key}'}}                         | starts with /
            total: n, find: {a: {url: '/r?a={key}', one: true, count: '/r?a={key}'}}              | returns a list
            total: n, get: {url: '/r/{id}', count: '/r?a={key}'}                                  | goes with a 'find'
            """)
    void aCountThatCouldNotBeTrueIsAFault(String keys, String words, @TempDir Path folder) {
        String yaml = "services: {s: {url: 'http://s.test'}}\nresources: {r: {service: s, " + keys + "}}\nroutes: []";

        assertThat(new Loaded(folder).faults(yaml)).singleElement().asString().contains(words);
    }
}
