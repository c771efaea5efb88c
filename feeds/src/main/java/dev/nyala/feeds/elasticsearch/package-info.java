/**
 * Indexes blocks and actions in Elasticsearch, through its REST API. Start at {@link
 * dev.nyala.feeds.elasticsearch.ElasticsearchSink}.
 */
@NullMarked
package dev.nyala.feeds.elasticsearch;

import org.jspecify.annotations.NullMarked;
