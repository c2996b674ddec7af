package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.PagingSigns;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.internal.paging.FieldValues;
import dev.inlay.internal.paging.MoreFlag;
import dev.inlay.internal.paging.PageParameter;
import dev.inlay.internal.paging.PageStyle;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Envelope;
import dev.inlay.model.Extensions;
import java.util.List;

/**
 * One way in which a list may go on: the engine's style, and the value of {@code next} that means it.
 *
 * @param keys the keys of that value as YAML, without their braces
 */
record NextSetting(PageStyle style, String keys, String evidence) {
    static NextSetting url(String path, String evidence) {
        return new NextSetting(
                new PageStyle.Url(JsonPath.of(path), FieldValues.ANY), "url: " + YamlQuoting.value(path), evidence);
    }

    static NextSetting inArray(PagingSigns.ArrayLink link) {
        FieldValues when =
                new FieldValues(List.of(new FieldValues.Field(JsonPath.of(link.relation()), Key.of("next"))));
        return new NextSetting(
                new PageStyle.Url(JsonPath.of(link.path()), when),
                link.setting().substring(1, link.setting().length() - 1),
                "a page has the next one's URL among its links");
    }

    static NextSetting cursor(String path, String parameter) {
        return new NextSetting(
                new PageStyle.BodyCursor(JsonPath.of(path), inQuery(parameter)),
                withParameter("cursor", path, parameter),
                "that cursor in that parameter gave further rows");
    }

    static NextSetting header(String header, String parameter) {
        return new NextSetting(
                new PageStyle.HeaderCursor(header, inQuery(parameter)),
                withParameter("header", header, parameter),
                "that header's value in that parameter gave further rows");
    }

    static NextSetting after(String field, String parameter) {
        return new NextSetting(
                new PageStyle.After(JsonPath.of(field), inQuery(parameter)),
                withParameter("after", field, parameter),
                "a row's id in that parameter gave the rows after it");
    }

    static NextSetting page(String parameter, int first) {
        return new NextSetting(
                new PageStyle.Numbered(inQuery(parameter), first),
                "page: " + YamlQuoting.value(parameter) + (first == 1 ? "" : ", first: " + first),
                "page " + first + " is the first, and page " + (first + 1) + " has none of its rows");
    }

    static NextSetting offset(String parameter) {
        return new NextSetting(
                new PageStyle.Offset(inQuery(parameter)),
                "offset: " + YamlQuoting.value(parameter),
                "that parameter skipped as many rows as it was asked to");
    }

    private static PageParameter inQuery(String name) {
        return new PageParameter(name, false);
    }

    private static String withParameter(String kind, String source, String parameter) {
        return kind + ": " + YamlQuoting.value(source) + ", param: " + YamlQuoting.value(parameter);
    }

    /** The envelope that reads a list in this way. {@code flag} is the path for {@code while}, or empty. */
    Envelope envelope(String items, String flag) {
        Extensions extensions = Extensions.NONE.with(style);
        return new Envelope(
                JsonPath.ROOT,
                JsonPath.of(items),
                null,
                style.toPublic(),
                flag.isEmpty() ? extensions : extensions.with(new MoreFlag(JsonPath.of(flag))));
    }

    Guess guess(String flag) {
        if (flag.isEmpty() && style instanceof PageStyle.Url url && url.when().equals(FieldValues.ANY)) {
            return new Guess(YamlQuoting.value(url.path().toString()), evidence);
        }
        return new Guess("{" + keys + (flag.isEmpty() ? "" : ", while: " + YamlQuoting.value(flag)) + "}", evidence);
    }
}
