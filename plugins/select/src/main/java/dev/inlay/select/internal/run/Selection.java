package dev.inlay.select.internal.run;

import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.spi.Page;
import dev.inlay.spi.Row;
import java.util.List;
import java.util.OptionalLong;

/**
 * The top-level rows or groups of a response, with their embeds resolved.
 *
 * @param page the service's first page, whose envelope the response has
 * @param level what to write of each
 * @param total how many there are before {@code offset} and {@code limit}, if that is known
 */
record Selection(Page page, SelectLevel level, List<Row> rows, OptionalLong total) {}
