package dev.inlay.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExtensionsTest {
    private sealed interface Login {}

    private record Basic(String user) implements Login {}

    private record Bearer(String scope) implements Login {}

    private record Weight(int value) {}

    @Test
    void findsAValueByItsClassOrItsSealedInterface() {
        Extensions set = Extensions.NONE.with(new Basic("a")).with(new Weight(2));
        assertEquals(new Weight(2), set.get(Weight.class, new Weight(1)));
        assertEquals(new Basic("a"), set.get(Login.class));
        assertNull(set.get(Bearer.class));
        assertEquals(new Weight(1), Extensions.NONE.get(Weight.class, new Weight(1)));
    }

    @Test
    void aValueReplacesOneOfItsClassOrFamilyInTheCopyOnly() {
        Extensions before = Extensions.NONE.with(new Basic("a")).with(new Weight(1));
        Extensions after = before.with(new Bearer("b")).with(new Weight(2));
        assertEquals("[Bearer[scope=b], Weight[value=2]]", after.toString());
        assertEquals("[Basic[user=a], Weight[value=1]]", before.toString());
        assertNotEquals(before, after);
    }

    @Test
    void theOrderOfInsertionDoesNotShow() {
        Extensions one = Extensions.NONE.with(new Basic("a")).with(new Weight(1));
        Extensions other = Extensions.NONE.with(new Weight(1)).with(new Basic("a"));
        assertEquals(one, other);
        assertEquals(one.hashCode(), other.hashCode());
        assertEquals(one.toString(), other.toString());
    }

    @Test
    void fingerprintedRecordsKeepTheirReleasedTextUntilTheyHaveExtensions() {
        Lookup lookup = new Lookup(
                Lookup.Kind.GET,
                "a",
                List.of(),
                null,
                new Template("/a"),
                "GET",
                null,
                false,
                1,
                "",
                false,
                true,
                Envelope.BARE);
        assertEquals(
                "Lookup[kind=GET, resource=a, fields=[], keyPattern=null, url=/a, method=GET, body=null, batch=false,"
                        + " maxKeys=1, quote=, keyed=false, one=true,"
                        + " envelope=Envelope[item=., items=., total=null, next=Url[path=next]]]",
                lookup.toString());
        String released = "Caching[ttl=PT0S, shared=true, staleIfError=PT0S, ignoreHeaders=false";
        assertEquals(released + "]", new Resource.Caching(Duration.ZERO, true, Duration.ZERO, false).toString());
        assertEquals(
                released + ", extensions=[Weight[value=1]]]",
                new Resource.Caching(Duration.ZERO, true, Duration.ZERO, false, Extensions.NONE.with(new Weight(1)))
                        .toString());
    }
}
