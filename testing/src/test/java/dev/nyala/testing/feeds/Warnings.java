package dev.nyala.testing.feeds;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.slf4j.LoggerFactory;

/** Collects one kind of feed's warnings while it is open. */
final class Warnings extends AppenderBase<ILoggingEvent> implements AutoCloseable {
  final BlockingQueue<String> lines = new LinkedBlockingQueue<>();
  private final Logger logger;

  Warnings(String feed) {
    logger = (Logger) LoggerFactory.getLogger(feed);
    logger.setLevel(Level.WARN);
    logger.addAppender(this);
    start();
  }

  @Override
  protected void append(ILoggingEvent event) {
    lines.add(event.getFormattedMessage());
  }

  /** Returns the next line that has this text. */
  @CanIgnoreReturnValue
  String await(String text) throws InterruptedException {
    String line;
    do {
      line = lines.take();
    } while (!line.contains(text));
    return line;
  }

  @Override
  public void close() {
    logger.detachAppender(this);
    logger.setLevel(null);
  }
}
