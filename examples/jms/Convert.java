import java.nio.file.Files;
import java.nio.file.Path;
import javax.jms.BytesMessage;
import javax.jms.Connection;
import javax.jms.Message;
import javax.jms.Session;
import javax.jms.TemporaryQueue;
import javax.jms.TextMessage;
import org.apache.activemq.ActiveMQConnectionFactory;

/** Sends a file to docgate through ActiveMQ, and takes its PDF from a temporary queue. */
public class Convert {
  private static final long PATIENCE_MS = 10 * 60 * 1000;

  public static void main(String[] args) throws Exception {
    if (args.length != 4) {
      System.err.println("Usage: convert.sh tcp://127.0.0.1:61616 docgate.requests OUTPUT.pdf FILE");
      System.exit(2);
    }
    Connection connection = new ActiveMQConnectionFactory(args[0])
        .createConnection(System.getenv("JMS_USER"), System.getenv("JMS_PASSWORD"));
    boolean converted;
    try {
      connection.start();
      Message reply = ask(connection.createSession(false, Session.AUTO_ACKNOWLEDGE), args[1], Path.of(args[3]));
      converted = save(reply, Path.of(args[2]));
    } finally {
      connection.close();
    }
    System.exit(converted ? 0 : 1);
  }

  private static Message ask(Session session, String queue, Path file) throws Exception {
    TemporaryQueue replies = session.createTemporaryQueue();
    BytesMessage request = session.createBytesMessage();
    request.writeBytes(Files.readAllBytes(file));
    request.setStringProperty("filename", file.getFileName().toString());
    request.setStringProperty("reply", "document");
    if (System.getenv("API_KEY") != null) request.setStringProperty("api_key", System.getenv("API_KEY"));
    request.setJMSReplyTo(replies);
    session.createProducer(session.createQueue(queue)).send(request);

    String selector = "JMSCorrelationID = '" + request.getJMSMessageID() + "'";
    return session.createConsumer(replies, selector).receive(PATIENCE_MS);
  }

  private static boolean save(Message reply, Path output) throws Exception {
    if (reply instanceof BytesMessage document) {
      byte[] pdf = new byte[(int) document.getBodyLength()];
      document.readBytes(pdf);
      Files.write(output, pdf);
      if (document.propertyExists("warnings")) {
        System.err.println("Job " + document.getStringProperty("job_id") + " has warnings.");
      }
      return true;
    }
    // A text is JSON: a rejection, a failure, or the link to a result that is too large for a message.
    System.err.println(reply instanceof TextMessage text ? text.getText() : "No reply came in time.");
    return false;
  }
}
