package dev.nyala.httpapi;

import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * One path of the API.
 *
 * @param isSlow whether it may take long, and so leaves the network's threads
 */
public record Route(
    String path,
    Category category,
    int status,
    String summary,
    Body<?> body,
    boolean isSlow,
    Function<Bytes, CompletableFuture<Reply>> handler) {
  /**
   * Makes the routes under one prefix, such as {@code /v1/chain/}, that share a category and a
   * status.
   */
  public record Family(String prefix, Category category, int status) {
    /** A route that writes its answer at once. It may throw {@link ChainException} at any point. */
    public <P> Route direct(
        String name, String summary, Body<P> body, BiConsumer<P, JsonWriter> answer) {
      return replying(
          name, summary, body, params -> Reply.json(status, out -> answer.accept(params, out)));
    }

    /** A route that chooses its own status or content type. */
    public <P> Route replying(
        String name, String summary, Body<P> body, Function<P, Reply> answer) {
      return replyingLater(
          name, summary, body, params -> CompletableFuture.completedFuture(answer.apply(params)));
    }

    /** A route whose answer comes later. It is written on the thread that completes it. */
    public <P> Route later(
        String name,
        String summary,
        Body<P> body,
        Function<P, CompletableFuture<JsonContent>> answer) {
      return replyingLater(
          name,
          summary,
          body,
          params -> answer.apply(params).thenApply(content -> Reply.json(status, content)));
    }

    /** A route that makes its own reply, at once or later. */
    public <P> Route replyingLater(
        String name, String summary, Body<P> body, Function<P, CompletableFuture<Reply>> answer) {
      return new Route(
          prefix + name,
          category,
          status,
          summary,
          body,
          false,
          bytes -> answer.apply(body.read(bytes)));
    }
  }

  /** The same route, answered in another way. */
  public Route handledBy(Function<Bytes, CompletableFuture<Reply>> other) {
    return new Route(path, category, status, summary, body, isSlow, other);
  }

  public Route slow() {
    return new Route(path, category, status, summary, body, true, handler);
  }

  /** Answers a request. Only a fault of the node fails the result. */
  public CompletableFuture<Reply> answer(Bytes request, boolean verboseErrors) {
    try {
      // As in nodeos, an error that comes later is always a 500.
      return handler
          .apply(request)
          .exceptionally(
              failure -> {
                if (Futures.causeOf(failure) instanceof ChainException error) {
                  return Reply.error(500, error, verboseErrors);
                }
                throw new CompletionException(Futures.causeOf(failure));
              });
    } catch (ChainException error) {
      return CompletableFuture.completedFuture(
          Reply.error(Reply.statusOf(error), error, verboseErrors));
    } catch (RuntimeException fault) {
      return CompletableFuture.failedFuture(fault);
    }
  }
}
