package dev.nyala.node;

import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.protocol.crypto.Secp256k1;
import dev.nyala.protocol.json.Json;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.DefaultChannelId;
import io.netty.channel.nio.NioIoHandler;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Sets libraries up on other threads, shortly before the starting node needs them. The AOT cache
 * holds their classes, but runs no initializer and links no native call. Closing waits for the
 * threads.
 */
final class HeadStart implements AutoCloseable {
  private final CompletableFuture<?> done;

  private HeadStart(List<Runnable> steps) {
    done =
        CompletableFuture.allOf(
            steps.stream()
                .map(
                    step ->
                        CompletableFuture.runAsync(
                            step, Thread.ofPlatform().name("head-start").daemon()::start))
                .toArray(CompletableFuture<?>[]::new));
  }

  /** For the options and the data folder. None of it may log, as logging is being set up. */
  static HeadStart forSetup() {
    return new HeadStart(
        List.of(
            () -> {
              var _ = Secp256k1.isNative();
              LmdbStore.loadLibrary();
            },
            () -> {
              var _ = Json.parse("{\"a\":[true]}");
              var _ = "%d".formatted(0); // The first number loads the locale's data.
            }));
  }

  /** Close it before any other use of Netty, whose classes' initializers wait for each other. */
  static HeadStart forNetwork() {
    return new HeadStart(
        List.of(
            () -> {
              var _ = NioIoHandler.newFactory();
              var _ = DefaultChannelId.newInstance();
              ByteBufAllocator.DEFAULT.buffer().release();
              var _ = new HttpResponseEncoder();
              var _ = HttpResponseStatus.OK.code();
            }));
  }

  /** A step's failure is dropped: the node meets it again where it can be explained. */
  @Override
  public void close() {
    var _ = done.handle((_, _) -> null).join();
  }
}
