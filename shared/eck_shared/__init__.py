"""What every service stands on: settings, errors, safe XML, uploads, database and jobs."""
