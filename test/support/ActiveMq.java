import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.*;
import javax.jms.*;
import org.apache.activemq.ActiveMQConnectionFactory;
import org.apache.activemq.broker.BrokerPlugin;
import org.apache.activemq.broker.BrokerService;
import org.apache.activemq.filter.DestinationMapEntry;
import org.apache.activemq.security.*;

/**
 * ActiveMq DATA_DIR PASSWORD JMS_URL CONNECTOR...: a broker, and a JMS client of it that takes its commands as lines of JSON.
 * Both share one JVM to save time. It ends when its input closes.
 */
public class ActiveMq {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Map<String, TemporaryQueue> temporaryQueues = new HashMap<>();
  private static Session session;

  public static void main(String[] args) throws Exception {
    BrokerService broker = new BrokerService();
    broker.setDataDirectory(args[0]);
    broker.setUseJmx(false);
    broker.setPlugins(security(args[1]));
    for (String connector : Arrays.copyOfRange(args, 2, args.length)) broker.addConnector(connector);
    broker.start();

    ActiveMQConnectionFactory factory = new ActiveMQConnectionFactory(args[2]);
    factory.getPrefetchPolicy().setAll(0);
    factory.getPrefetchPolicy().setQueueBrowserPrefetch(100);
    Connection connection = factory.createConnection("docgate", args[1]);
    connection.start();
    session = connection.createSession(false, Session.AUTO_ACKNOWLEDGE);
    answer("ready");

    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      try {
        answer(run(JSON.readTree(line)));
      } catch (Exception error) {
        answer(Map.of("error", error.toString()));
      }
    }
    Runtime.getRuntime().halt(0);
  }

  /** The user `docgate` may do everything, and `writer` may not read. */
  private static BrokerPlugin[] security(String password) throws Exception {
    List<AuthenticationUser> users = List.of(
        new AuthenticationUser("docgate", password, "readers,writers"),
        new AuthenticationUser("writer", password, "writers"));
    AuthorizationEntry queues = new AuthorizationEntry();
    queues.setQueue(">");
    queues.setRead("readers");
    queues.setWrite("writers");
    queues.setAdmin("writers");
    AuthorizationEntry advisories = new AuthorizationEntry();
    advisories.setTopic("ActiveMQ.Advisory.>");
    advisories.setRead("writers");
    advisories.setWrite("writers");
    advisories.setAdmin("writers");
    DefaultAuthorizationMap rights = new DefaultAuthorizationMap(List.<DestinationMapEntry>of(queues, advisories));
    return new BrokerPlugin[] {new SimpleAuthenticationPlugin(users), new AuthorizationPlugin(rights)};
  }

  private static void answer(Object value) throws Exception {
    System.out.write(JSON.writeValueAsBytes(value));
    System.out.println();
  }

  private static Object run(JsonNode command) throws Exception {
    String queue = command.path("queue").asText();
    switch (command.get("do").asText()) {
      case "send":
        return send(queue, command);
      case "receive":
        return receive(queue);
      case "count":
        QueueBrowser browser = session.createBrowser(session.createQueue(queue));
        int count = Collections.list((Enumeration<?>) browser.getEnumeration()).size();
        browser.close();
        return count;
      case "openTemporary":
        TemporaryQueue opened = session.createTemporaryQueue();
        temporaryQueues.put(opened.getQueueName(), opened);
        return opened.getQueueName();
      default:
        temporaryQueues.get(queue).delete();
        return "deleted";
    }
  }

  private static Destination destination(String name) throws JMSException {
    return temporaryQueues.containsKey(name) ? temporaryQueues.get(name) : session.createQueue(name);
  }

  private static Message create(String kind, byte[] body) throws JMSException {
    if (kind.equals("text")) return session.createTextMessage(new String(body, StandardCharsets.UTF_8));
    if (kind.equals("object")) return session.createObjectMessage(body);
    if (kind.equals("map")) {
      MapMessage map = session.createMapMessage();
      map.setBytes("content", body);
      return map;
    }
    BytesMessage bytes = session.createBytesMessage();
    bytes.writeBytes(body);
    return bytes;
  }

  private static String send(String queue, JsonNode command) throws Exception {
    Message message = create(command.get("kind").asText(), command.get("body").binaryValue());
    Map<?, ?> properties = JSON.convertValue(command.get("headers"), Map.class);
    for (var property : properties.entrySet()) message.setObjectProperty((String) property.getKey(), property.getValue());
    if (command.has("correlationId")) message.setJMSCorrelationID(command.get("correlationId").asText());
    if (command.has("replyTo")) message.setJMSReplyTo(destination(command.get("replyTo").asText()));
    MessageProducer producer = session.createProducer(destination(queue));
    producer.send(message);
    producer.close();
    return message.getJMSMessageID();
  }

  private static Object receive(String queue) throws Exception {
    MessageConsumer consumer = session.createConsumer(destination(queue));
    Message message = consumer.receive(100);
    consumer.close();
    if (message == null) return null;

    Map<String, Object> headers = new HashMap<>();
    for (Object name : Collections.list((Enumeration<?>) message.getPropertyNames())) {
      headers.put((String) name, message.getObjectProperty((String) name));
    }
    Map<String, Object> read = new HashMap<>();
    read.put("headers", headers);
    read.put("correlationId", message.getJMSCorrelationID());
    read.put("persistent", message.getJMSDeliveryMode() == DeliveryMode.PERSISTENT);
    read.put("isText", message instanceof TextMessage);
    read.put("body", bodyOf(message));
    return read;
  }

  private static byte[] bodyOf(Message message) throws JMSException {
    if (message instanceof TextMessage text) return text.getText().getBytes(StandardCharsets.UTF_8);
    if (message instanceof MapMessage map) return map.getBytes("content");
    BytesMessage bytes = (BytesMessage) message;
    byte[] body = new byte[(int) bytes.getBodyLength()];
    bytes.readBytes(body);
    return body;
  }
}
