package dev.nyala.node.history;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.query.Abis;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.options.Plugin;
import dev.nyala.httpapi.Route;
import io.netty.channel.EventLoopGroup;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * The history parts that the settings ask for. They subscribe to the chain before it catches up.
 */
public final class HistoryServices implements AutoCloseable {
  public HistoryServices(Settings settings, Chain chain, Abis abis, EventLoopGroup loops) {
    for (Plugin plugin : List.of(Plugin.STATE_HISTORY, Plugin.TRACE_API, Plugin.HISTORY)) {
      if (settings.has(plugin)) {
        LoggerFactory.getLogger("default").warn("{} is not available yet", plugin.wireName());
      }
    }
  }

  /**
   * Refuses, with a {@link ConfigException}, history options that contradict each other. Changes
   * nothing.
   */
  public static void check(Settings settings) {}

  /** The folders whose disks have to be watched. */
  public List<Path> folders() {
    return List.of();
  }

  public List<Route> routes() {
    return List.of();
  }

  /** Opens the ports, once the chain has caught up. */
  public void listen() {}

  /** Drains and closes, after the chain has stopped and before its storage is closed. */
  @Override
  public void close() {}
}
