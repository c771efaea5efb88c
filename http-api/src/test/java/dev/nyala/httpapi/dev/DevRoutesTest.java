package dev.nyala.httpapi.dev;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.httpapi.Answer;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.genesis.Genesis;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DevRoutesTest {
  private static final BlockState HEAD = BlockState.genesis(Genesis.defaults());

  private final List<String> calls = new ArrayList<>();
  private final List<Route> routes =
      new DevRoutes(
              new DevControls() {
                @Override
                public BlockState produce(long count) {
                  calls.add("produce " + count);
                  return HEAD;
                }

                @Override
                public BlockState advanceTime(UnaryOperator<Instant> target) {
                  calls.add("advance " + target.apply(Instant.EPOCH));
                  return HEAD;
                }

                @Override
                public BlockState setUp(SetupRequest request) {
                  calls.add(request.toEdit(AbiSource.NONE).getClass().getSimpleName());
                  return HEAD;
                }

                @Override
                public DevControls.Saved save() {
                  return new DevControls.Saved(7, HEAD);
                }

                @Override
                public BlockState revert(long id) {
                  calls.add("revert " + id);
                  return HEAD;
                }
              })
          .routes();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "produce_blocks | {} | produce 1",
        "produce_blocks | {'count':5} | produce 5",
        "advance_time | {'seconds':60} | advance 1970-01-01T00:01:00Z",
        "advance_time | {'to':'2030-01-31T12:00:00Z'} | advance 2030-01-31T12:00:00Z",
        "set_row | {'code':'a','scope':0,'table':'t','key':1,'row':'00'} | SetRow",
        "set_balance | {'account':'bob','balance':'1 A'} | SetBalance",
        "revert | {'id':7} | revert 7"
      })
  void eachRouteSteersTheChainAndAnswersWithItsHead(String route, String body, String call) {
    assertThat(Answer.of(routes, route, body).get("head_block_id").digest()).isEqualTo(HEAD.id());
    assertThat(calls).containsExactly(call);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "advance_time | {'seconds':1,'to':'2030-01-31T12:00:00'}",
        "advance_time | {'to':'noon'}",
        "delete_row | {'code':'a','scope':'b','table':'t'}",
        "set_code | {'account':'bob'}",
        "revert | {'save':7}"
      })
  void aMistakeIsTheClients(String route, String body) {
    assertThat(Answer.of(routes, route, body).status()).isEqualTo(400);
    assertThat(calls).isEmpty();
  }

  @Test
  void aRequestThatComesBetweenTwoNodesWaitsForTheNext() {
    var forwarder = new RequestForwarder(Runnable::run);
    List<Route> lasting = routes.stream().map(forwarder::lasting).toList();
    forwarder.connect(routes, _ -> {});
    forwarder.disconnect();
    CompletableFuture<Answer> answer = Answer.ask(lasting, "save", "");
    assertThat(answer).isNotDone();
    forwarder.connect(routes, _ -> {});
    assertThat(answer.resultNow().get("id").int64()).isEqualTo(7);
  }
}
