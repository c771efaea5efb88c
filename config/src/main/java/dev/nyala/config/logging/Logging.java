package dev.nyala.config.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** Sets Logback up, in place of its search for XML files, and changes that later. */
public final class Logging extends ContextAwareBase implements Configurator {
  @Override
  public ExecutionStatus configure(LoggerContext context) {
    if (hasOwnFile()) {
      return ExecutionStatus.INVOKE_NEXT_IF_ANY;
    }
    apply(context, LogConfig.DEFAULT);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /** A project whose tests use Nyala as a library keeps its own settings. */
  private static boolean hasOwnFile() {
    ClassLoader loader = Logging.class.getClassLoader();
    return System.getProperty("logback.configurationFile") != null
        || loader.getResource("logback-test.xml") != null
        || loader.getResource("logback.xml") != null;
  }

  public static void apply(LogConfig config) {
    apply((LoggerContext) LoggerFactory.getILoggerFactory(), config);
    config.warnings().forEach(LoggerFactory.getLogger("default")::warn);
  }

  private static synchronized void apply(LoggerContext context, LogConfig config) {
    for (Logger logger : context.getLoggerList()) {
      logger.detachAndStopAllAppenders();
      logger.setAdditive(true);
      logger.setLevel(logger.getName().equals(Logger.ROOT_LOGGER_NAME) ? Level.INFO : null);
    }
    var appenders = new HashMap<String, Appender<ILoggingEvent>>();
    config.outputs().forEach((name, output) -> appenders.put(name, start(context, output)));
    if (config.routes().stream().noneMatch(route -> route.logger().equals("default"))) {
      context
          .getLogger(Logger.ROOT_LOGGER_NAME)
          .addAppender(start(context, new LogConfig.Output.Console(false, Map.of())));
    }
    // The libraries' own debugging would drown the node's.
    List.of("io.netty", "org.apache.kafka")
        .forEach(library -> context.getLogger(library).setLevel(Level.WARN));
    // It warns five times a second while a member is down, which the group reports once.
    context.getLogger("io.microraft").setLevel(Level.ERROR);
    for (LogConfig.Route route : config.routes()) {
      Logger logger =
          context.getLogger(
              route.logger().equals("default") ? Logger.ROOT_LOGGER_NAME : route.logger());
      logger.setLevel(route.level());
      logger.setAdditive(route.isAdditive());
      route.outputs().stream()
          .filter(appenders::containsKey)
          .map(appenders::get)
          .forEach(logger::addAppender);
    }
  }

  private static Appender<ILoggingEvent> start(LoggerContext context, LogConfig.Output output) {
    Appender<ILoggingEvent> appender =
        switch (output) {
          case LogConfig.Output.Console console -> new ConsoleLines(console);
          case LogConfig.Output.Gelf gelf -> GelfAppenders.of(gelf, context);
        };
    appender.setContext(context);
    appender.start();
    return appender;
  }
}
