import docgate.*;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import javax.xml.rpc.ServiceException;

/** Converts files to one PDF over SOAP 1.1. */
public class Convert {
  public static void main(String[] args) throws IOException, ServiceException {
    if (args.length < 2) fail("Usage: convert OUT.pdf FILE...");
    Document[] documents = new Document[args.length - 1];
    for (int i = 1; i < args.length; i++) {
      Path path = Paths.get(args[i]);
      documents[i - 1] = new Document(path.getFileName().toString(), null, Files.readAllBytes(path));
    }
    try {
      save(convert(documents), Paths.get(args[0]));
    } catch (ConversionFault fault) {
      fail("Refused with " + fault.getCode() + ": " + fault.getReason());
    }
  }

  static ResultResponse convert(Document[] documents) throws IOException, ServiceException {
    ConversionServiceLocator ports = new ConversionServiceLocator();
    String gateway = System.getenv("GATEWAY_URL");
    if (gateway != null) ports.setConversionSoap11EndpointAddress(gateway + "/soap");
    Conversion service = ports.getConversionSoap11();
    SubmitRequest request = new SubmitRequest();
    request.setDocument(documents);
    ResultResponse answer = service.convert(request);

    // convert stops waiting after a minute; the job goes on.
    ResultRequest again = new ResultRequest();
    again.setJobId(answer.getJob().getId());
    again.setWaitSeconds(30);
    while (answer.getJob().getFinishedAt() == null) answer = service.getResult(again);
    return answer;
  }

  static void save(ResultResponse answer, Path output) throws IOException {
    Job job = answer.getJob();
    if (job.getError() != null) fail(job.getError().getCode() + ": " + job.getError().getMessage());
    if (job.getState() != JobState.succeeded) fail("The job was " + job.getState() + ".");
    // Axis gives null for an empty list.
    if (job.getWarnings() != null) {
      for (JobWarning warning : job.getWarnings()) System.err.println(warning.getCode() + ": " + warning.getMessage());
    }
    Files.write(output, answer.getDocument(0).getContent());
    System.out.println(answer.getDocument(0).getName() + ": " + job.getResults(0).getPages() + " page(s)");
  }

  static void fail(String message) {
    System.err.println(message);
    System.exit(1);
  }
}
