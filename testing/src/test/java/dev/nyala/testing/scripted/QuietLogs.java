package dev.nyala.testing.scripted;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.slf4j.LoggerFactory;

/** Silences the product's log during a test class, unless {@code -Dnyala.log=true} asks for it. */
public final class QuietLogs implements BeforeAllCallback, AfterAllCallback {
  private final Logger root = (Logger) LoggerFactory.getLogger("ROOT");
  private final Level before = root.getLevel();

  /** It has a level of its own, and reports each simulated crash. */
  private final Logger raft = (Logger) LoggerFactory.getLogger("io.microraft");

  private final Level raftBefore = raft.getLevel();

  @Override
  public void beforeAll(ExtensionContext context) {
    root.setLevel(Boolean.getBoolean("nyala.log") ? Level.INFO : Level.OFF);
    raft.setLevel(Boolean.getBoolean("nyala.log") ? raftBefore : Level.OFF);
  }

  @Override
  public void afterAll(ExtensionContext context) {
    root.setLevel(before);
    raft.setLevel(raftBefore);
  }
}
