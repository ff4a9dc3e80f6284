/** Between the API's messages and the model. All that users send is checked here. */
package io.quadrat.server.convert;
