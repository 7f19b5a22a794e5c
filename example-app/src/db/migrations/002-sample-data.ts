// Something to look at. Leave this migration out of an app of your own.
import { type Kysely, sql } from 'kysely'

export async function up (db: Kysely<unknown>): Promise<void> {
  await sql`
    insert into customers (name, email, plan, street, postcode, city, start) values
      ('Northwind Traders', 'it@northwind.example', 'Enterprise', '12 Harbour Road', 'BS1 4RN', 'Bristol', '2025-01-01'),
      ('Blue Heron Books', 'it@blue.example', 'Starter', '8 rue des Lilas', '69003', 'Lyon', '2025-02-01'),
      ('Copper Kettle Cafés', 'it@copper.example', 'Business', '41 Mill Lane', 'D02 X285', 'Dublin', '2025-03-01'),
      ('Fjord Freight', 'it@fjord.example', 'Enterprise', 'Kaigata 3', '5003', 'Bergen', '2025-04-01'),
      ('Northern Lights Studio', 'it@northern.example', 'Business', '220 rue du Port', 'H2Y 1C6', 'Montréal', '2025-05-01'),
      ('Paper Plane Travel', 'it@paper.example', 'Starter', 'Rua das Flores 19', '4050-265', 'Porto', '2025-06-01');

    update customers set notes = 'Prefers email to calls.', links = jsonb_build_array(
      jsonb_build_object('label', 'Website', 'url', replace(email, 'it@', 'https://')),
      jsonb_build_object('label', 'Status page', 'url', replace(email, 'it@', 'https://status.'))
    );

    with samples (id, customer_id, priority, status, age, subject, text) as (values
      (109, 1, 'Urgent', 'Open', '2 hours', 'Card payments fail at checkout', 'Since this morning about one payment in five ends on a blank page.'),
      (108, 4, 'Urgent', 'Open', '5 hours', 'Tracking emails arrive twice', 'Each shipment sends two identical emails, a minute apart.'),
      (107, 3, 'Normal', 'Open', '9 hours', 'Add a second delivery address', 'We open a new café next week and need deliveries there too.'),
      (106, 5, 'Normal', 'Waiting', '1 day', 'Invoice shows the wrong tax rate', 'The last invoice has 20% where we expected 15%.'),
      (105, 2, 'Low', 'Open', '2 days', 'Export orders to a spreadsheet', 'Can we download all the orders of last year at once?'),
      (104, 1, 'Normal', 'Waiting', '3 days', 'Single sign-on for the warehouse', 'Forty people need access from next month.'),
      (103, 6, 'Low', 'Solved', '4 days', 'Change the account owner', 'Please move the account to our finance mailbox.'),
      (102, 4, 'Normal', 'Solved', '5 days', 'Labels print too small', 'The barcode is cut off on our thermal printers.'),
      (101, 1, 'Low', 'Solved', '7 days', 'Question about the rate limit', 'How many requests a minute may we send?'),
      (100, 3, 'Normal', 'Waiting', '8 days', 'Gift cards show no balance', 'The till accepts them, but the receipt says nothing is left.'),
      (99, 2, 'Normal', 'Solved', '9 days', 'Covers are missing in search', 'New titles have a grey box in place of their cover.'),
      (98, 1, 'Urgent', 'Solved', '11 days', 'Stock counts are a day old', 'The nightly import seems to have stopped.'),
      (97, 5, 'Low', 'Waiting', '12 days', 'Use our own domain', 'Which records do we have to add?'),
      (96, 4, 'Normal', 'Solved', '14 days', 'Customs form lacks the weight', 'Parcels to Switzerland are sent back to us.'),
      (95, 6, 'Normal', 'Solved', '15 days', 'Refund went to an expired card', 'The traveller has a new card. Where is the money now?'),
      (94, 1, 'Low', 'Solved', '17 days', 'Copy of the March invoice', 'Our auditors ask for it as a PDF.'),
      (93, 3, 'Urgent', 'Solved', '19 days', 'Tills cannot sign in', 'All three say that the certificate has expired.'),
      (92, 4, 'Low', 'Solved', '22 days', 'Dates in the Norwegian format', 'Delivery notes put the month before the day.'),
      (91, 2, 'Normal', 'Solved', '24 days', 'Discount applies twice', 'Two codes can be used on one order.'),
      (90, 1, 'Normal', 'Solved', '27 days', 'Webhooks time out', 'Large orders take longer than the five seconds that you allow.'),
      (89, 5, 'Low', 'Solved', '29 days', 'Remove a former colleague', 'Please close the account, and keep its projects.')
    ), added as (
      insert into tickets (id, customer_id, priority, status, opened, subject)
      select id, customer_id, priority::priority, status::status, now() - age::interval, subject from samples
    )
    insert into messages (ticket_id, author, text, sent)
    select samples.id, customers.name, text, now() - age::interval from samples join customers on customers.id = customer_id;

    select setval(pg_get_serial_sequence('tickets', 'id'), max(id)) from tickets;

    insert into teams values
      ('Support Team', 'support@desk.example', 6),
      ('Billing Team', 'billing@desk.example', 2),
      ('Platform Team', 'platform@desk.example', 4);

    insert into service_levels values ('Urgent', 1, 8), ('Normal', 8, 48), ('Low', 24, 120);

    insert into poll_choices (poll, choice, votes) values ('channel', 'Email', 14), ('channel', 'Chat', 23), ('channel', 'Phone', 6);
  `.execute(db)

  // Each answers the message that starts with the words in its first column.
  const replies = [
    ['Since this morning', 'Support Team', 'Thank you. Does it fail for every card, or only for some?'],
    ['Thank you', 'Northwind Traders', 'Only for cards that ask for a second confirmation.'],
    ['Only for cards', 'Billing Team', 'Found it: the return address was out of date. A fix is on its way.'],
    ['Since this morning', 'Platform Team', 'We have put a notice on the status page.'],
    ['The last invoice', 'Billing Team', 'Could you send us your tax certificate?'],
    ['Please move', 'Support Team', 'Done. The finance mailbox owns the account now.'],
    ['The barcode', 'Support Team', 'Set the paper size to 4 × 6 in the printer’s settings.'],
    ['How many requests', 'Support Team', 'Six hundred for each key.']
  ]
  for (const [answered, author, text] of replies) {
    await sql`
      insert into messages (ticket_id, parent_id, author, text, sent)
      select ticket_id, id, ${author}, ${text}, sent + interval '20 minutes' from messages where starts_with(text, ${answered})
    `.execute(db)
  }
}
