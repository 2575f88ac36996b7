from django.urls import path

from cmms.accounts.views import session

app_name = "accounts"
urlpatterns = [
    path("sign-in/", session.SignIn.as_view(), name="sign_in"),
    path("sign-out/", session.SignOut.as_view(), name="sign_out"),
    path("language/", session.choose_language, name="language"),
    path("sites/<int:pk>/choose/", session.choose_site, name="choose_site"),
]
