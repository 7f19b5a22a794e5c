// French for the pages, the menu, and the labels and messages of forms.
export const french = new Map(Object.entries({
  // The frame
  'Skip to content': 'Aller au contenu', 'Main menu': 'Menu principal', Breadcrumb: 'Fil d’Ariane', Close: 'Fermer',
  Role: 'Rôle', Guest: 'Invité', Tenant: 'Organisation', Language: 'Langue',
  Overview: 'Accueil', Customers: 'Clients', Report: 'Rapport', Teams: 'Équipes', 'Service levels': 'Niveaux de service',

  // The simplest page
  'Start here': 'Pour commencer', Coffees: 'Cafés', Teas: 'Thés',
  'This box is a tag that wraps its content.': 'Cet encadré est une balise qui entoure son contenu.',
  'Each counter is the same partial, which brings its own script and style.': 'Chaque compteur est le même gabarit, qui apporte son script et son style.',
  'jQuery loads once, and the route puts it first.': 'jQuery est chargé une seule fois, et la route le place en premier.',

  // Tickets and the report
  'New ticket': 'Nouveau ticket', 'Create ticket': 'Créer le ticket', 'Latest tickets': 'Derniers tickets', 'All tickets': 'Tous les tickets',
  Subject: 'Sujet', Customer: 'Client', 'Your reply': 'Votre réponse', Send: 'Envoyer',
  Status: 'État', All: 'Tous', Open: 'Ouvert', Waiting: 'En attente', Solved: 'Résolu',
  Priority: 'Priorité', Low: 'Basse', Normal: 'Normale', Urgent: 'Urgente',
  'By status': 'Par état', 'By priority': 'Par priorité', 'By customer': 'Par client',
  'Type a few letters of the name': 'Tapez quelques lettres du nom',
  'Nothing here yet.': 'Rien pour le moment.',
  Search: 'Rechercher', 'Subject or customer': 'Sujet ou client', Opened: 'Ouverture', Found: 'Résultats',
  Previous: 'Précédente', Next: 'Suivante', Delete: 'Supprimer', Cancel: 'Annuler',
  'Delete this ticket?': 'Supprimer ce ticket ?', 'Its messages and files go with it.': 'Ses messages et ses fichiers seront supprimés aussi.',
  'Mark as solved': 'Marquer comme résolu', 'Wait for the customer': 'Attendre le client', Reopen: 'Rouvrir',
  Attachment: 'Pièce jointe', 'A picture, a PDF or a text file, up to 2 MB': 'Une image, un PDF ou un fichier texte, de 2 Mo au plus',
  'The ticket was created.': 'Le ticket a été créé.', 'The ticket was deleted.': 'Le ticket a été supprimé.',
  'The status was changed.': 'L’état a été modifié.', 'The customer was saved.': 'Le client a été enregistré.',
  'Replies by team': 'Réponses par équipe', 'Loading…': 'Chargement…', 'This chart is not available.': 'Ce graphique n’est pas disponible.',
  'Team poll': 'Sondage', 'Which channel should we improve?': 'Quel canal améliorer ?', Phone: 'Téléphone',

  // Customers
  'Export customers': 'Exporter les clients', Details: 'Détails', 'All details': 'Tous les détails', Edit: 'Modifier', Save: 'Enregistrer', Back: 'Retour',
  Company: 'Société', Name: 'Nom', Email: 'E-mail', Plan: 'Formule', Starter: 'Essentiel', Business: 'Pro', Enterprise: 'Entreprise',
  Address: 'Adresse', Street: 'Rue', Postcode: 'Code postal', City: 'Ville',
  Contract: 'Contrat', 'Start date': 'Date de début', 'End date': 'Date de fin',
  'Pays by invoice': 'Paie sur facture', 'Order number': 'Numéro de commande', 'Needed to pay by invoice': 'Requis pour payer sur facture',
  Links: 'Liens', Link: 'Lien', Label: 'Libellé', 'Web address': 'Adresse web', 'Staff only': 'Réservé à l’équipe',
  'Guests can read this page. Switch to Agent to change it.': 'Les invités peuvent lire cette page. Passez en Agent pour la modifier.',

  // Administration and errors
  Members: 'Membres', 'First reply': 'Première réponse', Solution: 'Résolution',
  'Only admins see this branch. Other roles get a 403.': 'Seuls les admins voient cette rubrique. Les autres rôles reçoivent une erreur 403.',
  'Not allowed': 'Accès refusé', 'Page not found': 'Page introuvable', 'Something went wrong': 'Une erreur est survenue',
  'Your role may not do this, or the form has expired.': 'Votre rôle ne le permet pas, ou le formulaire a expiré.',
  'Back to the overview': 'Retour à l’accueil',

  // The messages of forms: ours, then those of the plugin that these forms can give
  'Choose a customer from the list': 'Choisissez un client dans la liste',
  'Another customer has this name': 'Un autre client porte ce nom',
  '{label} is required': '{label} : ce champ est obligatoire',
  '{label} must not be before {other}': '{label} : ne doit pas précéder « {other} »',
  '{label} must be at most {limit} characters': '{label} : {limit} caractères au plus',
  '{label} must be a real date, such as 2024-12-31': '{label} : saisissez une date valide',
  '{label} must be an email address, such as name@example.com': '{label} : saisissez une adresse comme nom@example.com',
  '{label} must be a web address, such as https://example.com': '{label} : saisissez une adresse comme https://example.com',
  '{label} must be no larger than {limit} {unit}': '{label} : {limit} {unit} au plus',
  '{label} must be a file of one of these types: {types}': '{label} : choisissez un fichier de type {types}',
  '{label} must not be an empty file': '{label} : ce fichier est vide',
  '{label}: choose the file again': '{label} : choisissez à nouveau le fichier',
  'There is a problem': 'Il y a un problème', 'Add to {label}': 'Ajouter une ligne', Remove: 'Retirer', 'Not given': 'Non renseigné'
}))
