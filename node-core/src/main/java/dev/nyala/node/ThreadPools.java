package dev.nyala.node;

import dev.nyala.platform.threads.Closeables;
import dev.nyala.platform.threads.Threads;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** The node's thread pools. Whoever hands one a task bounds its own backlog. */
public record ThreadPools(Closeables closing, Lifetime lifetime) {
  public Executor fixed(String name, int threads) {
    var pool = closing.add(Threads.pool(name, threads));
    return task ->
        pool.execute(
            () -> {
              try {
                task.run();
              } catch (RuntimeException | Error fault) {
                lifetime.fail(fault);
              }
            });
  }

  public EventLoopGroup netty(String name, int threads) {
    var loops =
        new MultiThreadIoEventLoopGroup(threads, Threads.named(name), NioIoHandler.newFactory());
    closing.onClose(() -> loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly());
    return loops;
  }
}
