package dev.nyala.node.dev;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.query.TransientTransactions;
import dev.nyala.chain.transactions.FailureRemedy;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.httpapi.chain.Reads;
import dev.nyala.httpapi.chain.SendRoutes;
import dev.nyala.httpapi.chain.TransientRoutes;
import dev.nyala.httpapi.dev.DevControls;
import dev.nyala.httpapi.dev.DevRoutes;
import dev.nyala.httpapi.dev.InspectRoutes;
import dev.nyala.httpapi.dev.RequestForwarder;
import dev.nyala.httpapi.dev.SetupRequest;
import dev.nyala.httpapi.server.HttpServer;
import dev.nyala.httpapi.server.HttpSettings;
import dev.nyala.node.Lifetime;
import dev.nyala.node.ReadingRoutes;
import dev.nyala.node.ThreadPools;
import dev.nyala.platform.threads.Closeables;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Version;
import java.net.SocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Serves an {@link InMemoryChain}, for tests in other languages. One thread answers each request
 * and does the chain's work for it, so a reply comes only once its transaction has a block.
 */
final class MemoryNode implements DevControls, AutoCloseable {

  private static final Duration READ_ONLY_TIME = Duration.ofSeconds(1);

  private final Lifetime lifetime;
  private final Terminal terminal;
  private final Closeables closing = new Closeables();
  private final ThreadPools pools;
  private final Executor thread;
  private final RequestForwarder forwarder = new RequestForwarder(Runnable::run);

  private final InMemoryChain memory;

  /** {@code source} is called on the chain's thread, whose stack is deep enough for contracts. */
  MemoryNode(Supplier<InMemoryChain> source, Lifetime lifetime, Terminal terminal) {
    this.lifetime = lifetime;
    this.terminal = terminal;
    pools = new ThreadPools(closing, lifetime);
    thread = pools.fixed("dev", 1);
    memory = onThread(source);
  }

  /** Lets clients in, and returns the addresses that it listens on. */
  List<SocketAddress> listen(HttpSettings http) {
    var routes = new ArrayList<>(new DevRoutes(this).routes());
    routes.addAll(
        new InspectRoutes(memory.inspector(), new InspectedRuns(work -> work.apply(memory.dev())))
            .routes());
    onThread(this::connect).stream()
        .map(forwarder::lasting)
        .map(DevRoutes::needingNoKeys)
        .map(route -> memory.dev().isFork() ? DevRoutes.onFork(route) : route)
        .map(this::withItsBlock)
        .forEach(routes::add);
    HttpServer server = closing.add(new HttpServer(http, pools.netty("http", 1)));
    server.listen(routes, Version.SHORT, thread, _ -> {});
    return server.addresses();
  }

  /** Runs work between two requests. */
  void steer(Consumer<DevChain> work) {
    onThread(
        () -> {
          work.accept(memory.dev());
          return memory;
        });
  }

  @CanIgnoreReturnValue
  private <T> T onThread(Supplier<T> work) {
    CompletableFuture<T> result = CompletableFuture.supplyAsync(work, thread);
    lifetime.await(result);
    return result.resultNow();
  }

  /** Has requests go to the chain that is open now, and returns its routes. */
  @CanIgnoreReturnValue
  private List<Route> connect() {
    Chain chain = memory.dev().chain();
    Producer producer = memory.dev().schedule().producer();
    TransactionPool pool = producer.pool();
    AbiCache abis = memory.inspector().abis();
    terminal.follow(chain, pool, abis);
    var reads = new Reads(chain, abis, new Paging(null), Optional.empty());
    var routes = new ArrayList<>(ReadingRoutes.of(reads, producer, false));
    routes.addAll(
        new SendRoutes(reads, pool, Optional.empty(), FailureRemedy.NONE, Runnable::run, true)
            .routes());
    routes.addAll(
        new TransientRoutes(
                reads,
                new TransientTransactions(chain, true),
                pool.outcomes(),
                producer::options,
                Optional.of(Runnable::run),
                READ_ONLY_TIME,
                Optional.empty())
            .routes());
    forwarder.connect(routes, _ -> {});
    return routes;
  }

  private Route withItsBlock(Route route) {
    return route
        .handledBy(
            body -> {
              CompletableFuture<Reply> reply = route.answer(body, true);
              memory.settle();
              if (!reply.isDone()) {
                throw ErrorCode.BLOCK_CPU_USAGE_EXCEEDED.because(
                    "the transaction does not fit in a block");
              }
              return reply;
            })
        .slow();
  }

  @Override
  public BlockState produce(long count) {
    memory.dev().produce(count);
    return memory.dev().head();
  }

  @Override
  public BlockState advanceTime(UnaryOperator<Instant> target) {
    memory.dev().advanceTo(target.apply(memory.dev().time()));
    return memory.dev().head();
  }

  @Override
  public BlockState setUp(SetupRequest request) {
    memory.dev().setUp(request);
    return memory.dev().head();
  }

  @Override
  public Saved save() {
    return new Saved(memory.save(), memory.dev().head());
  }

  @Override
  public BlockState revert(long id) {
    memory.revert(id);
    forwarder.disconnect();
    connect();
    return memory.dev().head();
  }

  @Override
  public void close() {
    try (memory;
        closing) {
      lifetime.requestStop();
    }
  }
}
