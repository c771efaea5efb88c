package dev.nyala.config.logging;

import ch.qos.logback.classic.Level;
import dev.nyala.config.ConfigException;
import dev.nyala.config.TextFiles;
import dev.nyala.platform.files.UnicodeText;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.Json;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What {@code logging.json} says: which logger writes how much, and where. A logger that it does
 * not name follows {@code default}.
 *
 * @param deepMindFiles the {@code file} of each {@code dmlog} appender that the {@code deep-mind}
 *     logger writes to. That stream is no log, and does not pass through Logback.
 */
public record LogConfig(
    Map<String, Output> outputs,
    List<Route> routes,
    List<String> deepMindFiles,
    List<String> warnings) {
  public static final String STANDARD_OUT = "-";

  private static final int DEFAULT_GELF_PORT = 12_201;

  public static final LogConfig DEFAULT =
      new LogConfig(
          Map.of("stderr", new Output.Console(false, Map.of())),
          List.of(new Route("default", Level.INFO, false, List.of("stderr"))),
          List.of(STANDARD_OUT),
          List.of());

  /** An appender. */
  public sealed interface Output {
    /** Standard output or standard error, with colours by level where that is a terminal. */
    record Console(boolean toStandardOut, Map<Level, String> colours) implements Output {}

    /** A Graylog server, and the fields to add to each message. */
    record Gelf(Endpoint server, String host, Map<String, Json> fields) implements Output {}
  }

  /** A logger. An additive one also writes where {@code default} does. */
  public record Route(String logger, Level level, boolean isAdditive, List<String> outputs) {}

  public static LogConfig read(Path file) {
    try {
      return of(Json.parse(UnicodeText.decode(TextFiles.read(file))), file);
    } catch (ChainException error) {
      throw new ConfigException(file + ": " + error.detail() + ". Mend the file.");
    }
  }

  private static LogConfig of(Json json, Path file) {
    var outputs = new LinkedHashMap<String, Output>();
    var streams = new HashMap<String, String>();
    var warnings = new ArrayList<String>();
    for (Json appender : json.get("appenders").list(each -> each)) {
      Json args = appender.find("args").orElseGet(() -> Json.parse("{}"));
      String type = appender.get("type").text();
      switch (isEnabled(appender) ? type : "") {
        case "" -> {}
        case "console" -> outputs.put(appender.get("name").text(), console(args));
        case "gelf" -> outputs.put(appender.get("name").text(), gelf(args));
        case "dmlog" ->
            streams.put(
                appender.get("name").text(),
                args.find("file").map(Json::text).orElse(STANDARD_OUT));
        default ->
            warnings.add(
                file
                    + ": the appender type "
                    + appender.get("type")
                    + " is unknown and left out. Use console, gelf or dmlog.");
      }
    }
    List<Route> routes =
        json.get("loggers")
            .list(
                logger ->
                    new Route(
                        logger.get("name").text(),
                        isEnabled(logger) ? level(logger.get("level")) : Level.OFF,
                        logger.get("additivity").bool(),
                        logger.get("appenders").list(Json::text)));
    List<String> declared = json.get("appenders").list(each -> each.get("name").text());
    for (Route route : routes) {
      route.outputs().stream()
          .filter(name -> !declared.contains(name))
          .forEach(
              name ->
                  warnings.add(
                      "%s: the logger %s names the appender %s, which the file does not declare. Check the name."
                          .formatted(file, route.logger(), Json.of(name))));
    }
    return new LogConfig(outputs, routes, deepMindFiles(routes, streams), warnings);
  }

  /** nodeos writes the stream at the level debug. */
  private static List<String> deepMindFiles(List<Route> routes, Map<String, String> streams) {
    return routes.stream()
        .filter(route -> route.logger().equals("deep-mind"))
        .filter(route -> Level.DEBUG.isGreaterOrEqual(route.level()))
        .flatMap(route -> route.outputs().stream())
        .filter(streams::containsKey)
        .map(streams::get)
        .distinct()
        .toList();
  }

  private static boolean isEnabled(Json entry) {
    return entry.find("enabled").map(Json::bool).orElse(true);
  }

  private static Level level(Json name) {
    Level level =
        name.isNull()
            ? Level.INFO
            : Level.toLevel(name.text().equals("all") ? "trace" : name.text(), null);
    if (level == null) {
      throw ErrorCode.BAD_CAST.because(
          "a level is all, debug, info, warn, error or off, not " + name);
    }
    return level;
  }

  private static Output console(Json args) {
    var colours = new HashMap<Level, String>();
    args.get("level_colors")
        .list(each -> each)
        .forEach(each -> colours.put(level(each.get("level")), each.get("color").text()));
    return new Output.Console(args.get("stream").text().equals("std_out"), colours);
  }

  private static Output gelf(Json args) {
    String address = args.find("endpoint").map(Json::text).orElse("127.0.0.1");
    Endpoint server = Endpoint.parse(address).orElse(new Endpoint(address, DEFAULT_GELF_PORT));
    var fields = new LinkedHashMap<String, Json>();
    args.fields()
        .forEach(
            (name, value) -> {
              if (name.startsWith("_")) {
                if (!name.matches("_[\\w.-]*") || name.equals("_id")) {
                  throw ErrorCode.BAD_CAST.because("GELF allows no field named " + Json.of(name));
                }
                fields.put(name, value);
              }
            });
    return new Output.Gelf(server, args.find("host").map(Json::text).orElse("nyala"), fields);
  }
}
