package dev.inlay.gateway.support;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Knows whether the running test has {@link NeedsPrograms}. It relies on a JVM running one test at a time. */
final class ProgramPermit implements BeforeAllCallback, AfterAllCallback, BeforeEachCallback, AfterEachCallback {
    private static final AtomicInteger HOLDERS = new AtomicInteger();

    /** Fails the running test unless it has the mark, whether or not this machine has the program. */
    static void require(String program) {
        if (HOLDERS.get() == 0) {
            throw new AssertionError("This test starts " + program + ", so it or its class needs @NeedsPrograms");
        }
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        grant(context);
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        grant(context);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        revoke(context);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        revoke(context);
    }

    private void grant(ExtensionContext context) {
        store(context).put(context.getUniqueId(), true);
        HOLDERS.incrementAndGet();
    }

    /** JUnit calls the "after" callbacks even where another extension failed before this one had its turn. */
    private void revoke(ExtensionContext context) {
        if (store(context).remove(context.getUniqueId()) != null) {
            HOLDERS.decrementAndGet();
        }
    }

    private ExtensionContext.Store store(ExtensionContext context) {
        return context.getStore(ExtensionContext.Namespace.create(ProgramPermit.class));
    }
}
