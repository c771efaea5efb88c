package dev.nyala.node;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.query.TransientTransactions;
import dev.nyala.chain.testcontrol.ActionSwap;
import dev.nyala.chain.testcontrol.ListenerFault;
import dev.nyala.chain.testcontrol.StopInRound;
import dev.nyala.chain.transactions.FailureRemedy;
import dev.nyala.chain.transactions.TransactionRetries;
import dev.nyala.chain.transactions.TransactionStatuses;
import dev.nyala.config.Settings;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.HistoryOptions;
import dev.nyala.config.options.HttpOptions;
import dev.nyala.config.options.Option;
import dev.nyala.config.options.Plugin;
import dev.nyala.config.options.ProducerOptions;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Route;
import dev.nyala.httpapi.chain.Reads;
import dev.nyala.httpapi.chain.SendRoutes;
import dev.nyala.httpapi.chain.TransientRoutes;
import dev.nyala.httpapi.history.ActionRoutes;
import dev.nyala.httpapi.history.PastReads;
import dev.nyala.httpapi.history.SearchRoutes;
import dev.nyala.httpapi.history.TraceRoutes;
import dev.nyala.httpapi.history.VramRoutes;
import dev.nyala.httpapi.light.LightRoutes;
import dev.nyala.httpapi.operator.DbSizeRoute;
import dev.nyala.httpapi.operator.FailoverRoutes;
import dev.nyala.httpapi.operator.FeatureRoutes;
import dev.nyala.httpapi.operator.HealthRoutes;
import dev.nyala.httpapi.operator.Metrics;
import dev.nyala.httpapi.operator.MissedDuties;
import dev.nyala.httpapi.operator.NetMetrics;
import dev.nyala.httpapi.operator.NetRoutes;
import dev.nyala.httpapi.operator.ProducerRoutes;
import dev.nyala.httpapi.operator.SnapshotRoutes;
import dev.nyala.httpapi.operator.TestControlRoutes;
import dev.nyala.httpapi.status.StatusPage;
import dev.nyala.node.history.FeedMetrics;
import dev.nyala.node.history.HistoryServices;
import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.protocol.Version;
import dev.nyala.statehistory.vram.VramProvider;
import java.time.Duration;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * The routes that the plugins switch on, with the trackers that only they need. Made before the
 * chain catches up.
 */
final class Api {
  private static final Duration READ_WINDOW_MARGIN = Duration.ofMillis(10);

  private final NodeCore core;
  private final Settings settings;
  private final Chain chain;
  private final Paging paging;
  private final List<Route> routes = new ArrayList<>();
  private Consumer<Route> onRequest = _ -> {};

  Api(
      NodeParts parts,
      ThreadPools pools,
      Executor slowThreads,
      Executor replyThreads,
      Runnable stop) {
    core = parts.core();
    settings = core.setup().settings();
    chain = core.chain();
    paging =
        new Paging(
            settings.get(HttpOptions.MAX_RESPONSE_TIME_MS) < 0
                ? null
                : settings.millis(HttpOptions.MAX_RESPONSE_TIME_MS));
    var health = new HealthRoutes(chain, settings.millis(HttpOptions.HEALTH_MAX_LAG_MS));
    routes.addAll(health.routes());
    if (settings.has(Plugin.DB_SIZE_API)) {
      routes.add(new DbSizeRoute(chain, core.folders().database()).route());
    }
    var reads =
        new Reads(
            chain,
            parts.abis(),
            paging,
            parts.history().past().map(past -> new PastReads(past, slowThreads)));
    if (settings.has(Plugin.CHAIN_API)) {
      routes.addAll(
          ReadingRoutes.of(
              reads, core.producer(), settings.get(ChainOptions.ENABLE_ACCOUNT_QUERIES)));
      FailureRemedy remedy = parts.vram().map(VramProvider::remedy).orElse(FailureRemedy.NONE);
      addSending(reads, remedy, pools, replyThreads);
      parts
          .vram()
          .ifPresent(vram -> routes.addAll(new VramRoutes(vram, chain, parts.abis()).routes()));
    }
    if (settings.has(Plugin.PRODUCER_API)) {
      routes.addAll(new ProducerRoutes(chain, core.producer(), core.pool(), paging).routes());
      routes.addAll(new FeatureRoutes(chain, core.producer().starts()).routes());
      routes.addAll(new SnapshotRoutes(chain, parts.snapshots()).routes());
      if (core.failover() != null) {
        routes.addAll(new FailoverRoutes(core.failover().group()).routes());
      }
    }
    if (settings.has(Plugin.NET_API)) {
      routes.addAll(new NetRoutes(core.network().controls()).routes());
    }
    if (settings.get(HttpOptions.STATUS_PAGE)) {
      var page =
          new StatusPage(chain, core.network(), health, Version.SHORT, core.failover() != null);
      routes.addAll(page.routes());
      routes.add(StatusPage.scopes(reads));
      if (settings.has(Plugin.NET_API)) {
        routes.add(page.feedNamingPeers());
      }
    }
    if (settings.has(Plugin.TEST_CONTROL_API)) {
      routes.addAll(
          new TestControlRoutes(
                  subscribed(new StopInRound(chain, stop)),
                  subscribed(new ActionSwap(chain, stop)),
                  subscribed(new ListenerFault()))
              .routes());
    }
    if (settings.has(Plugin.PROMETHEUS)) {
      addMetrics(parts.history());
    }
    HistoryServices history = parts.history();
    history
        .traces()
        .ifPresent(traces -> routes.addAll(new TraceRoutes(traces, slowThreads).routes()));
    if (settings.has(Plugin.HISTORY_API)) {
      routes.addAll(new ActionRoutes(history.actions().orElseThrow(), slowThreads).routes());
    }
    settings
        .get(HistoryOptions.LIGHT_API)
        .ifPresent(
            network ->
                routes.addAll(
                    new LightRoutes(network, history.light().orElseThrow(), chain, slowThreads)
                        .routes()));
    if (settings.get(HistoryOptions.HISTORY_SEARCH)) {
      routes.addAll(new SearchRoutes(history.actions().orElseThrow(), slowThreads).routes());
    }
  }

  List<Route> routes() {
    return routes;
  }

  Consumer<Route> onRequest() {
    return onRequest;
  }

  private void addSending(
      Reads reads, FailureRemedy remedy, ThreadPools pools, Executor replyThreads) {
    InstantSource clock = chain.runtime().loop();
    Optional<TransactionRetries> retries =
        storageBytes(ChainOptions.RETRY_STORAGE_GB)
            .map(
                bytes ->
                    subscribed(
                        new TransactionRetries(
                            clock,
                            new TransactionRetries.Settings(
                                bytes,
                                settings.seconds(ChainOptions.RETRY_INTERVAL_SEC),
                                settings.seconds(ChainOptions.RETRY_MAX_EXPIRATION_SEC)),
                            core.pool(),
                            core.network()::relay)));
    Optional<TransactionStatuses> statuses =
        storageBytes(ChainOptions.STATUS_STORAGE_GB)
            .map(
                bytes ->
                    subscribed(
                        new TransactionStatuses(
                            clock,
                            bytes,
                            settings.seconds(ChainOptions.STATUS_SUCCESS_SEC),
                            settings.seconds(ChainOptions.STATUS_FAILURE_SEC))));
    statuses.ifPresent(known -> core.pool().onAccepted(known::onAppliedLocally));
    Optional<Executor> readOnlyThreads =
        Optional.of(core.setup().readOnlyThreads())
            .filter(count -> count > 0)
            .map(count -> pools.fixed("read", count));
    Duration readOnlyTime =
        Duration.of(settings.get(ProducerOptions.READ_WINDOW_US), ChronoUnit.MICROS)
            .minus(READ_WINDOW_MARGIN);
    routes.addAll(
        new SendRoutes(
                reads,
                core.pool(),
                retries,
                remedy,
                replyThreads,
                core.setup().takesApiTransactions())
            .routes());
    routes.addAll(
        new TransientRoutes(
                reads,
                new TransientTransactions(
                    chain, !core.setup().production().producer().names().isEmpty()),
                core.pool().outcomes(),
                core.producer()::options,
                readOnlyThreads,
                readOnlyTime,
                statuses)
            .routes());
  }

  private Optional<Long> storageBytes(Option<Optional<Long>> gibibytes) {
    return settings
        .get(gibibytes)
        .filter(size -> size > 0)
        .map(size -> HeapBudget.MEMORY_OPTION.cap(size << 30));
  }

  private void addMetrics(HistoryServices history) {
    Metrics metrics = subscribed(new Metrics(chain, core.pool(), Version.SHORT, Version.FULL));
    NetMetrics.addTo(metrics, core.network());
    subscribed(new MissedDuties(chain.runtime().loop().instant())).addTo(metrics);
    if (core.failover() != null) {
      new FailoverRoutes(core.failover().group()).addTo(metrics);
    }
    FeedMetrics.addTo(metrics, history.feeds());
    routes.add(metrics.route());
    onRequest = metrics::onRequest;
  }

  private <T extends ChainListener> T subscribed(T listener) {
    chain.subscribe(listener);
    return listener;
  }
}
