/**
 * The routes under {@code /v1/chain}. Each reads one frozen view, on the thread that serves its
 * request.
 */
@NullMarked
package dev.nyala.httpapi.chain;

import org.jspecify.annotations.NullMarked;
