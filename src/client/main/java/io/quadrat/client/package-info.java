/** The Java client. Start at {@link io.quadrat.client.Quadrat}. */
package io.quadrat.client;
