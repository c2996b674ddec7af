package dev.inlay.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The console's scripts have no build step, so this is their compiler. */
@NeedsPrograms
class ScriptTypesTest {
    @TempDir
    Path folder;

    @Test
    void theScriptsAgreeWithTheirJsDocTypes() {
        Path main = Program.ROOT
                .resolve("gateway/src/main/resources/console/main.js")
                .toAbsolutePath();
        List<String> arguments = new ArrayList<>(List.of(
                "--noEmit --listFiles --allowJs --checkJs --strict --skipLibCheck --module es2022 --target es2022"
                        .split(" ")));
        arguments.add(main.toString());

        assertThat(Program.start(folder, "tsc", arguments.toArray(String[]::new))
                        .succeed())
                .contains("waterfall.js");
    }
}
