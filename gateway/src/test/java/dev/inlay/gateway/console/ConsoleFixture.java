package dev.inlay.gateway.console;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Rig;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the console's browser tests share: one Chromium for a class, and a gateway with mocks for each test. */
abstract class ConsoleFixture {
    static Browser browser;

    @RegisterExtension
    final Rig rig = new Rig();

    final Library library = new Library(rig);

    @BeforeAll
    static void startBrowser() {
        browser = new Browser();
    }

    @AfterAll
    static void quitBrowser() {
        browser.close();
    }

    Client open(String file) {
        Client client = rig.serve(file);
        browser.open(rig.gateway().adminUrl());
        return client;
    }

    static void send(String url) {
        browser.type("#url", url);
        browser.element("#send").click();
        browser.element("#send:enabled");
    }

    static void post(String url, String body) {
        browser.element("#method").sendKeys("POST");
        browser.type("#body", body);
        send(url);
    }
}
