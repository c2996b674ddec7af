package dev.inlay.select;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.testkit.FakeRequest;
import dev.inlay.testkit.TestRoute;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContainmentTest {
    private final TestRoute route = new TestRoute("""
            services: {shop: {url: "http://shop.test"}}
            resources: {items: {service: shop}}
            routes: [{path: /*, returns: items, plugins: [select]}]
            """);

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            v=cs.{b, a}                    | ['a','b','c']           | true
            v=cs.{2,true}                  | [2.0,true]              | true
            v=cs.{"c,d"}                   | ['c','d']               | false
            v=cs.{}                        | []                      | true
            v=cs.{}                        | {'k':1}                 | true
            v=cd.{1,2}                     | [1,'2',1]               | true
            v=cd.{1,2}                     | [1,null]                | false
            v=ov.{1,2}                     | [3,2]                   | true
            v=not.ov.{}                    | [1]                     | true
            v=not.cs.{a}                   | null                    | false
            v=not.cs.{a}                   | 'text'                  | false
            v=cs.[1]                       | ['1']                   | false
            v=cs.[[1]]                     | [[1,2],3]               | true
            v=cs.[1]                       | [[1]]                   | false
            v=cs."a"                       | ['a']                   | true
            v=cs.{"k":"a"}                 | {'k':['a']}             | false
            v=cs.{"k":null}                | {}                      | false
            v=cs.{"k":1,"k":2}             | {'k':2.0}               | true
            v=cd.{"k":[1,2],"z":0}         | {'k':[2]}               | true
            or=(v.cs.{"k":{"x":"})"}},id.eq.0) | {'k':{'x':'})'}}    | true
            or=(v.cs.["a","b"],id.eq.0)    | ['b','a']               | true
            or=(id.eq.0,v.ov."{a,b}")      | ['b']                   | true
            """)
    void arraysCompareAsEqDoesAndJsonAsJsonbDoes(String filter, String value, boolean matches) {
        assertThat(route.get("/items?select=id&" + filter, "[{'id':1,'v':" + value + "}]", row -> {})
                        .response())
                .isEqualTo(matches ? "[{'id':1}]" : "[]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"v=cs.{a", "v=cs.a", "v=cs.", "v=ov.[1,2]", "v=cd.[1,5)", "v=cs.{a}x", "or=(v.cs.{\"a)"})
    void anOperandThatIsNeitherIsRejected(String filter) {
        assertThat(route.rejection(FakeRequest.get("/items?select=id&" + filter))
                        .status())
                .isEqualTo(400);
    }
}
