package dev.inlay.gateway.internal.cli;

import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The {@code -H} flag of the commands that call the services. */
final class HeaderOption {
    private static final Pattern HEADER =
            Pattern.compile("([\\w!#$%&'*+.^`|~-]+):[ \\t]*([\\x21-\\x7E][\\t\\x20-\\x7E]*)");
    private static final Pattern FRAMING =
            Pattern.compile("(?i)connection|content-length|transfer-encoding|upgrade|te|trailer|keep-alive|expect");

    @Option(
            names = {"-H", "--header"},
            paramLabel = "'NAME: VALUE'",
            description =
                    "A caller's header, such as a credential. It goes where the gateway would send it, and is never printed.")
    List<String> headers = new ArrayList<>();

    MultiMap read(CommandLine command) {
        MultiMap sent = MultiMap.caseInsensitiveMultiMap();
        for (String header : headers) {
            Matcher parts = HEADER.matcher(header.strip());
            if (!parts.matches()) {
                throw new ParameterException(command, "-H needs 'Name: value', in quotes, with a value in ASCII");
            }
            if (FRAMING.matcher(parts.group(1)).matches()) {
                throw new ParameterException(command, "-H cannot set " + parts.group(1) + ", which frames a request");
            }
            sent.add(parts.group(1), parts.group(2));
        }
        return sent;
    }
}
