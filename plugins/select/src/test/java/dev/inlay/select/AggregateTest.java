package dev.inlay.select;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.inlay.spi.Problem;
import dev.inlay.testkit.FakeRequest;
import dev.inlay.testkit.FakeRow;
import dev.inlay.testkit.TestRoute;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AggregateTest {
    private final TestRoute route = new TestRoute("""
            services: {shop: {url: "http://shop.test"}}
            resources:
              customers: {service: shop, find: {id: "/customers?ids={keys}"}}
              orders: {service: shop, find: {id: "/orders?ids={keys}"}, references: {customer: {from: customer_id, to: customers}}}
              lines: {service: shop, find: {order_id: "/lines?order_id={keys}"}, references: {order: {from: order_id, to: orders}}}
            routes: [{path: /*, returns: orders, plugins: [select]}]
            """);

    private String select(String query, String rows) {
        return route.get("/orders?select=" + query, rows, row -> {}).response();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a.sum(),a.avg()              | [{'a':0.1},{'a':0.20},{'a':null},{}]     | [{'sum':0.30,'avg':0.15}]
            a.sum()                      | [{'a':9223372036854775807},{'a':1e2}]    | [{'sum':9223372036854775907}]
            a.avg(),r:a.avg()::int       | [{'a':1},{'a':2},{'a':2}]                | [{'avg':1.6666666666666667,'r':2}]
            a.min(),a.max()              | [{'a':1.50},{'a':10},{'a':9}]            | [{'min':1.50,'max':10}]
            s:m->>k::integer.sum()::text | [{'m':{'k':'10'}},{'m':{'k':'x'}}]       | [{'s':'10'}]
            count(),a.count()::text,a.sum() | []                                    | [{'count':'0','sum':null}]
            a,count()                    | []                                       | []
            a,count()                    | [{'a':1},{'a':'1'},{'a':1.0},{},{'a':null}] | [{'a':1,'count':2},{'a':'1','count':1},{'a':null,'count':2}]
            a,count()                    | [{'a':{'x':1,'y':[2]}},{'a':{'y':[2.0],'x':1}}] | [{'a':{'x':1,'y':[2]},'count':2}]
            a,b,count()                  | [{'a':'x','b':'yz'},{'a':'xy','b':'z'}]  | [{'a':'x','b':'yz','count':1},{'a':'xy','b':'z','count':1}]
            *,count()&order=a.desc       | [{'a':1},{'a':2},{'a':1}]                | [{'a':2,'count':1},{'a':1,'count':2}]
            k:a::int,count()&order=a     | [{'a':'10'},{'a':'9'}]                   | [{'k':9,'count':1},{'k':10,'count':1}]
            a,n:count()&order=n.desc&limit=1 | [{'a':1},{'a':2},{'a':2}]            | [{'a':2,'n':2}]
            """)
    void groupsAndAggregatesAreThoseOfSql(String query, String rows, String expected) {
        assertThat(select(query, rows)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            n:count::text            | [{'id':1},{'id':2}]              | [{'n':'2'}]
            count                    | []                               | [{'count':0}]
            count&id=eq.1            | [{'id':1},{'id':2,'count':null}] | [{'count':null}]
            id,count&order=name      | [{'id':1,'count':4}]             | [{'id':1,'count':4}]
            id,count&order=name      | []                               | []
            "count"                  | [{'id':1}]                       | [{'count':null}]
            """)
    void aBareCountIsAFieldOnlyWhereARowHasOne(String query, String rows, String expected) {
        assertThat(select(query, rows)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'id':7}            | [{'count':2}]
            {'id':7,'count':40} | [{'count':40},{'count':40}]
            """)
    void theRowsOfASpreadDecideItsBareCount(String customer, String expected) {
        assertThat(route.get(
                                "/orders?select=...customers(count)",
                                "[{'id':1},{'id':2}]",
                                row -> row.relates(route.relation("customer"), FakeRow.of(customer)))
                        .response())
                .isEqualTo(expected);
    }

    @Test
    void onlyGroupsCountTowardMaxEntities() {
        FakeRow line = FakeRow.of("{'n':2}");

        assertThat(route.get(
                                "/orders?select=lines(n.sum())",
                                "[{'id':1}]",
                                row -> row.relates(route.relation("lines"), line, line, line))
                        .counted())
                .isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a.sum() | [{'a':'1'}]                 | 400 | a::numeric.sum()
            a.avg() | [{'a':true}]                | 400 | a::numeric.avg()
            a.max() | [{'a':[1]}]                 | 400 | a::text.max()
            a.sum() | [{'a':1},{'a':1e999999999}] | 422 | over 1000 digits
            a.sum() | [{'a':1},{'a':1e-99999999}] | 422 | over 1000 digits
            id,count&order=name | [{'id':1}]      | 400 | cannot be ordered by 'name'
            """)
    void aValueThatCannotBeAggregatedIsAnErrorThatNamesIt(String query, String rows, int status, String words) {
        Problem problem = assertThatExceptionOfType(Problem.class)
                .isThrownBy(() -> select(query, rows))
                .actual();

        assertThat(problem.status()).isEqualTo(status);
        assertThat(route.errorBody(problem).toString()).contains(words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.median()                                 | PGRST100
            ...lines(n.sum())                          | PGRST127
            ...lines(...orders(count()))               | PGRST127
            a,b.sum()&order=b                          | 42803
            count(),customers(id)&order=customers(city) | 42803
            lines(count())&lines.order=id              | 42803
            """)
    void aWrongAggregateIsRejectedBeforeAnyCall(String query, String code) {
        Problem problem = route.rejection(FakeRequest.get("/orders?select=" + query));

        assertThat(problem.status()).isEqualTo(400);
        assertThat(route.errorBody(problem).get("code").text()).isEqualTo(code);
    }

    @Test
    void theOrderOfGroupsIsBounded() {
        String target = "/orders?select=a,count()&order=a" + ",a".repeat(99);

        assertThat(route.plan(FakeRequest.get(target))).isNotNull();
        assertThat(route.rejection(FakeRequest.get(target + ",a")).detail()).contains("too many terms");
    }
}
