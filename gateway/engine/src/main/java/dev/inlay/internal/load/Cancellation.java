package dev.inlay.internal.load;

import java.util.ArrayList;
import java.util.List;

/** Tells one request's calls when it no longer wants their results. It lives on the request's event loop. */
public final class Cancellation {
    private final List<Runnable> tasks = new ArrayList<>();
    private boolean cancelled;

    /** Runs a task on cancellation, or at once if that has happened. */
    public void onCancel(Runnable task) {
        if (cancelled) {
            task.run();
        } else {
            tasks.add(task);
        }
    }

    public boolean isCancelled() {
        return cancelled;
    }

    /** Cancels the calls that no other request waits for. */
    public void cancel() {
        if (!cancelled) {
            cancelled = true;
            tasks.forEach(Runnable::run);
            tasks.clear();
        }
    }
}
