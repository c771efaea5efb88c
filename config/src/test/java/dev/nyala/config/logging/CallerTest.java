package dev.nyala.config.logging;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;

class CallerTest {
  @Test
  void aLineLoggedThroughAMethodReferenceNamesOurCode() {
    var files = new ArrayList<String>();
    var appender =
        new AppenderBase<ILoggingEvent>() {
          @Override
          protected void append(ILoggingEvent event) {
            files.add(Caller.of(event).file());
          }
        };
    appender.start();
    Logger logger = new LoggerContext().getLogger("test");
    logger.addAppender(appender);

    "a line".lines().forEach(logger::error);

    assertThat(files).containsExactly("CallerTest.java");
  }
}
