package dev.inlay.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Program;
import java.io.File;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** A headless Chromium that reaches loopback alone. Every name under {@code .test} leads there. */
final class Browser implements AutoCloseable {
    /** Selenium warns that it has no DevTools bindings for this Chromium, and no test uses them. */
    private static final Logger SELENIUM = Logger.getLogger("org.openqa.selenium");

    final ChromeDriver driver;

    Browser() {
        SELENIUM.setLevel(Level.SEVERE);
        ChromeOptions options = new ChromeOptions()
                .setBinary(Program.find("chromium"))
                .addArguments(
                        "--headless",
                        "--window-size=1400,1200",
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-dev-shm-usage",
                        "--no-first-run",
                        "--no-proxy-server",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(new File(Program.find("chromedriver")))
                        .withTimeout(Duration.ofSeconds(90))
                        .build(),
                options);
    }

    /** Opens a page, and forgets what the one before complained of. */
    void open(String url) {
        driver.get("about:blank");
        driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        complaints();
        driver.get(url);
    }

    /** What scripts, the content policy and the network have reported since the last time. */
    List<String> complaints() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    WebElement element(String selector) {
        Eventually.holds(
                () -> assertThat(driver.findElement(By.cssSelector(selector)).isDisplayed())
                        .as(selector)
                        .isTrue());
        return driver.findElement(By.cssSelector(selector));
    }

    void type(String selector, String text) {
        WebElement input = element(selector);
        input.clear();
        input.sendKeys(text);
    }

    /** The text of each match, with its white space folded. It is read in one step, since the page redraws itself. */
    List<String> texts(String selector) {
        Object texts = driver.executeScript(
                "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText ?? e.textContent)", selector);
        return ((List<?>) texts)
                .stream()
                        .map(text -> text.toString().replaceAll("\\s+", " ").strip())
                        .toList();
    }

    /** Lays the page out for a phone, until {@link #open} is called again. */
    void becomePhone() {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", 375, "height", 740, "deviceScaleFactor", 1, "mobile", true));
    }

    /** Runs a script that returns a list. */
    List<Object> list(String script, Object... arguments) {
        return List.copyOf((List<?>) driver.executeScript(script, arguments));
    }

    void awaitNone(String selector) {
        Eventually.holds(() -> assertThat(texts(selector)).isEmpty());
    }

    void awaitText(String selector, String part) {
        Eventually.holds(() -> assertThat(texts(selector)).anyMatch(text -> text.contains(part), "holds " + part));
    }

    @Override
    public void close() {
        driver.quit();
    }
}
