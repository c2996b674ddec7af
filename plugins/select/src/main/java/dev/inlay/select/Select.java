package dev.inlay.select;

import dev.inlay.json.Json;
import dev.inlay.select.internal.run.SelectPlanner;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Planner;
import dev.inlay.spi.Plugin;
import dev.inlay.spi.Problem;

/**
 * The {@code ?select=title,directors(name)} plugin. It evaluates PostgREST's query syntax in the gateway, for services
 * that do not support it.
 */
public final class Select implements Plugin {
    @Override
    public String name() {
        return "select";
    }

    @Override
    public Planner mount(Mount mount) {
        return new SelectPlanner(mount);
    }

    @Override
    public Problem describe(Problem problem) {
        return problem.withMember("message", Json.string(problem.detail()));
    }
}
