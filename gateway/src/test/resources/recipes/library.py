"""A Django REST Framework service that takes writes, with pages of two rows. Usage: library.py PORT"""

import sys
from socketserver import ThreadingMixIn
from wsgiref.simple_server import WSGIServer, make_server

import django
from django.conf import settings

settings.configure(
    SECRET_KEY="for tests",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    INSTALLED_APPS=["rest_framework", "django_filters"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "library.db"}},
    REST_FRAMEWORK={
        "DEFAULT_AUTHENTICATION_CLASSES": [],
        "UNAUTHENTICATED_USER": None,
        "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
        "DEFAULT_PAGINATION_CLASS": "rest_framework.pagination.LimitOffsetPagination",
        "PAGE_SIZE": 2,
    },
)
django.setup()

# These read the settings as they are imported.
from django.core.wsgi import get_wsgi_application  # noqa: E402
from django.db import connection, models  # noqa: E402
from rest_framework import routers, serializers, viewsets  # noqa: E402


class Author(models.Model):
    name = models.TextField()

    class Meta:
        app_label = "library"
        ordering = ("id",)


class Book(models.Model):
    title = models.TextField()
    price = models.DecimalField(max_digits=5, decimal_places=2)
    author = models.ForeignKey(Author, models.CASCADE)

    class Meta:
        app_label = "library"
        ordering = ("id",)


class AuthorSerializer(serializers.ModelSerializer):
    class Meta:
        model = Author
        fields = "__all__"


class BookSerializer(serializers.ModelSerializer):
    class Meta:
        model = Book
        fields = "__all__"


class Authors(viewsets.ModelViewSet):
    queryset = Author.objects.all()
    serializer_class = AuthorSerializer
    filterset_fields = {"id": ["in"]}  # noqa: RUF012


class Books(viewsets.ModelViewSet):
    queryset = Book.objects.all()
    serializer_class = BookSerializer
    filterset_fields = {"author": ["exact", "in"]}  # noqa: RUF012


class Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True


router = routers.SimpleRouter()
router.register("authors", Authors)
router.register("books", Books)
urlpatterns = router.urls

with connection.schema_editor() as editor:
    editor.create_model(Author)
    editor.create_model(Book)
Author.objects.bulk_create(Author(name=name) for name in ("Austen", "Eliot", "Gaskell"))
Book.objects.bulk_create(
    Book(title=title, price=price, author_id=author)
    for title, price, author in (
        ("Emma", "7.10", 1),
        ("Middlemarch", "12.00", 2),
        ("Persuasion", "6.20", 1),
        ("Romola", "9.50", 2),
        ("Sanditon", "4.00", 1),
    )
)

make_server("127.0.0.1", int(sys.argv[1]), get_wsgi_application(), Server).serve_forever()
