package dev.nyala.httpapi.operator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.httpapi.Answer;
import dev.nyala.httpapi.ApiChain;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.json.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class OperatorRoutesTest {
  @AutoClose private final ApiChain node = new ApiChain(_ -> {});
  private final List<Route> routes =
      Stream.of(
              new ProducerRoutes(node.chain, node.producer, node.producer.pool(), new Paging(null))
                  .routes(),
              new FeatureRoutes(node.chain, node.producer.starts()).routes(),
              new HealthRoutes(node.chain, Duration.ofSeconds(5)).routes())
          .flatMap(List::stream)
          .toList();

  private Answer ask(String name, String body) {
    return node.ask(routes, name, body);
  }

  private void command(String name, String body) {
    assertThat(ask(name, body).get("result").string()).isEqualTo("ok");
  }

  private void waitSeconds(int seconds) {
    node.loop.advance(Duration.ofSeconds(seconds));
  }

  @Test
  void aPausedProducerFallsBehindAndIsUnhealthyUntilResumed() {
    command("pause", "");
    waitSeconds(10);
    assertThat(ask("paused", "").json().bool()).isTrue();
    assertThat(ask("health", "").status()).isEqualTo(503);
    command("resume", "");
    waitSeconds(2);
    assertThat(ask("paused", "").json().bool()).isFalse();
    assertThat(ask("health", "").status()).isEqualTo(200);
  }

  @Test
  void productionStopsAtTheGivenBlockWhichMustLieAhead() {
    command("pause_at_block", "{'block_num':4}");
    waitSeconds(5);
    assertThat(node.headNum()).isEqualTo(4);
    assertThat(ask("pause_at_block", "{'block_num':4}").detail()).contains("not after the head");
    command("resume", "");
    waitSeconds(2);
    assertThat(node.headNum()).isGreaterThan(4);
  }

  @Test
  void anUpdateChangesOnlyWhatItNamesAndABadOneChangesNothing() {
    command("update_runtime_options", "{'max_transaction_time':30}");
    assertThat(
            ask(
                    "update_runtime_options",
                    "{'max_transaction_time':40,'produce_block_offset_ms':6000}")
                .status())
        .isEqualTo(500);
    Answer options = ask("get_runtime_options", "");
    assertThat(options.get("max_transaction_time").int64()).isEqualTo(30);
    assertThat(options.get("produce_block_offset_ms").int64()).isEqualTo(450);
  }

  @Test
  void listsAreChangedOneByOneAndShownInOrder() {
    command("set_whitelist_blacklist", "{'actor_blacklist':['bob','alice']}");
    command("set_whitelist_blacklist", "{'contract_blacklist':['game']}");
    command("add_greylist_accounts", "{'accounts':['erin','dave','carol']}");
    command("remove_greylist_accounts", "{'accounts':['dave']}");
    assertThat(ask("get_whitelist_blacklist", "").get("actor_blacklist").list(Json::string))
        .containsExactly("alice", "bob");
    assertThat(ask("get_greylist", "").get("accounts").list(Json::string))
        .containsExactly("carol", "erin");
    assertThat(ask("set_whitelist_blacklist", "{'action_blacklist':[['game']]}").status())
        .isEqualTo(400);
    assertThat(ask("set_whitelist_blacklist", "{'actor_black_list':['bob']}").status())
        .isEqualTo(400);
  }

  @Test
  void onlyAFeatureThatNeedsNoPreactivationCanBeScheduled() {
    String body = "{'protocol_features_to_activate':['%s']}";
    assertThat(
            ask(
                    "schedule_protocol_feature_activations",
                    body.formatted(Feature.GET_SENDER.digest()))
                .detail())
        .contains("pre-activated");
    command(
        "schedule_protocol_feature_activations",
        body.formatted(Feature.PREACTIVATE_FEATURE.digest()));
    waitSeconds(2);
    assertThat(node.chain.view().head().features().has(Feature.PREACTIVATE_FEATURE)).isTrue();
    assertThat(
            ask("get_scheduled_protocol_feature_activations", "")
                .get("protocol_features_to_activate")
                .elements())
        .isEmpty();
  }

  @Test
  void everyFeatureIsListedAfterThoseThatItNeeds() {
    var listed = new ArrayList<String>();
    for (Json feature : ask("get_supported_protocol_features", "").json().elements()) {
      assertThat(listed).containsAll(feature.get("dependencies").list(Json::string));
      listed.add(feature.get("feature_digest").string());
    }
    assertThat(listed).hasSameSizeAs(FeatureCatalog.DEFAULT.offered());
  }

  @Test
  void noRouteThatChangesTheNodeIsInAReadOnlyCategory() {
    assertThat(routes)
        .filteredOn(route -> route.category() != Category.PRODUCER_RW)
        .isNotEmpty()
        .allMatch(route -> route.path().matches(".*/(get_\\w+|paused|health.*)"));
  }
}
